#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// One level's model g's + s'As / 2 on the box lower <= s <= upper, at a step that smoothing improves.
struct Level {
  // A, with both triangles, by columns whose rows are in no order.
  Indices starts;
  Indices rows;
  Vector values;
  Vector diagonal;

  Vector lower;
  Vector upper;
  Vector step;
  Vector gradient;  // at the step

  Index size() const { return std::ssize(diagonal); }
  bool is_free(Index j) const { return step[j] > lower[j] && step[j] < upper[j]; }

  void assign(const SymmetricMatrix& matrix);
  SymmetricMatrix matrix() const;

  // Minimizes along each axis in turn. Returns the decrease, as does the next.
  double smooth(bool backwards);
  // Goes to the least point on the ray, which must stay in the box as far as the length 1.
  double search_along(View direction, Vector& work);

 private:
  void add_column(Index j, double weight, Span out) const {
    for (Index k = starts[j]; k < starts[j + 1]; ++k) out[rows[k]] += weight * values[k];
  }
};

}  // namespace cordon
