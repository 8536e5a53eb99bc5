#pragma once

#include "curvature/surrogate.hpp"
#include "methods/derivative_free/merit.hpp"
#include "methods/derivative_free/search_space.hpp"

namespace cordon {

// The points that the models rest on, one of which is the centre. Keeps the interpolation system, the
// surrogate and the centre of the search space in step with them.
class SampleSet {
 public:
  struct Shape {
    Kernel kernel = Kernel::quadratic;
    bool has_memory = true;  // whether the Hessians change least, or are themselves least
    Index first = 0;         // the count to start with
    Index least = 0;         // far points are dropped down to this count, and replaced from there on
    Index capacity = 0;      // new points are added up to this count, and replace others from there on
  };

  SampleSet(SearchSpace& space, const Merit& merit, Shape shape);
  SampleSet(const SampleSet&) = delete;
  SampleSet& operator=(const SampleSet&) = delete;

  const InterpolationSystem& system() const { return system_; }
  Surrogate& surrogate() { return *surrogate_; }
  Index first_count() const { return shape_.first; }
  const Point& centre_point() const { return points_[centre_]; }
  View values(Index j) const { return values_.column(j); }
  View centre_values() const { return values(centre_); }
  // The most by which the merit of a point exceeds that of the centre.
  double spread() const;
  // Whether a point whose merit exceeds the centre's by this much is better left out.
  bool is_wild(double rise, double expected_change) const;
  // False once the points have stopped determining a model.
  bool is_sound() const { return is_sound_; }

  // Starts from points that all have values.
  void assign(std::span<const Point> points, double radius);
  // Takes in a point wherever it serves best. It becomes the centre if its merit is the least.
  void include(const Point& point, double radius);
  // The same in place of point j.
  void replace(Index j, const Point& point, double radius);
  // Takes in a point that has no value, with outputs that stand in for it. It never becomes the centre.
  void include_failure(const Point& point, View values, double radius);
  // Drops points beyond this distance, as long as the others can do without them.
  void drop_beyond(double distance, double radius);
  // For a merit that has changed. True if the centre moves.
  bool centre_on_best();
  void stretch(const Stretch& stretch, double radius);

 private:
  bool study(const Point& point);
  void admit(const Point& point, double radius);
  Index least_useful(View centre, bool spares_centre, double radius) const;
  void store(Index j, const Point& point, bool is_better, double radius);
  void refit(double radius);

  SearchSpace& space_;
  const Merit& merit_;
  Shape shape_;
  InterpolationSystem system_;
  List<Point> points_;
  DenseMatrix values_;  // the outputs, one column for each point
  std::unique_ptr<Surrogate> surrogate_;
  Index centre_ = 0;
  bool is_sound_ = false;
  Vector new_position_;
  Vector new_values_;
};

// The number of the point that is farthest from a position.
Index farthest_point(const InterpolationSystem& system, View position);

}  // namespace cordon
