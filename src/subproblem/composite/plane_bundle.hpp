#pragma once

#include <optional>

#include "linalg/dense_matrix.hpp"

namespace cordon {

// Planes that touch a function, each known by its slope and by its error: how far it lies below the function
// at a centre. Errors are rounded upwards, so that a plane from far away cannot cut off a solution.
class PlaneBundle {
 public:
  // Where a plane touches.
  struct Contact {
    View offset;  // from the centre
    double value;
    View slope;
  };

  // The positions that a new plane has changed.
  struct Placement {
    Index added;
    std::optional<Index> merged;
  };

  // The capacity is at least 2.
  PlaneBundle(Index dimension, Index capacity);

  Index size() const { return size_; }
  Index capacity() const { return slopes_.cols(); }
  View slope(Index k) const { return slopes_.column(k); }
  // Changes whenever the slope at this position does.
  Index serial(Index k) const { return records_[k].serial; }
  double error(Index k) const { return records_[k].error; }
  // A bound on the distance from the centre to the points that the plane came from.
  double distance(Index k) const { return records_[k].distance; }
  double centre_value() const { return centre_value_; }

  // Forgets all planes.
  void restart(double centre_value);
  void move_centre(View displacement, double value);
  // A full bundle drops the plane that has had no weight for longest, or else
  // merges its two lightest (Kiwiel 1985). Either way the aggregate stays within it.
  Placement add(const Contact& contact);

  // Takes nonnegative weights, such as the multipliers of a subproblem, and scales them to sum to 1.
  void weigh(View weights);
  double weight(Index k) const { return records_[k].weight; }
  void combine_slopes(View weights, Span out) const { multiply(slopes_, weights.first(size_), out); }
  // Writes the weighted mean of the slopes, and returns that of the errors.
  double aggregate(Span slope) const;

 private:
  struct Record {
    double error = 0;
    double distance = 0;
    double weight = 0;
    Index idle_rounds = 0;
    Index serial = 0;
  };

  Placement free_position();

  DenseMatrix slopes_;
  List<Record> records_;
  Index size_ = 0;
  Index serials_ = 0;
  double centre_value_ = 0;
};

}  // namespace cordon
