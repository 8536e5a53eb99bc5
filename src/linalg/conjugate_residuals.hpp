#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Generalized conjugate residuals (Eisenstat, Elman and Schultz 1983): the x of least |b - A x| in the span
// of the directions so far. The caller chooses them, so a preconditioner may vary.
class ConjugateResiduals {
 public:
  // Memory is reserved whole, but touched only as needed.
  ConjugateResiduals(Index size, Index most_directions) : size_(size), most_(most_directions) {
    directions_.reserve(size * most_directions);
    images_.reserve(size * most_directions);
  }

  Index count() const { return count_; }
  bool is_full() const { return count_ == most_; }
  void clear() { count_ = 0; }
  View last_image() { return column(images_, count_ - 1); }

  // choose(direction, image) writes a direction and A times it, or returns false. Improves x and its residual
  // b - A x. False, and no change, if the direction adds nothing.
  template <class Choose>
  bool extend(Choose choose, Span x, Span residual) {
    const Span direction = column(directions_, count_);
    const Span image = column(images_, count_);
    if (!choose(direction, image)) return false;
    for (Index earlier = 0; earlier < count_; ++earlier) {
      const double overlap = dot(column(images_, earlier), image);
      add_scaled(image, -overlap, column(images_, earlier));
      add_scaled(direction, -overlap, column(directions_, earlier));
    }
    const double length = normalize(image);
    scale(direction, 1 / length);
    if (!(length > 0 && std::isfinite(length) && all_finite(direction))) return false;
    const double move = dot(image, residual);
    add_scaled(x, move, direction);
    add_scaled(residual, -move, image);
    ++count_;
    return true;
  }

 private:
  Span column(Vector& columns, Index k) const {
    columns.resize(std::max<Index>(std::ssize(columns), (k + 1) * size_));
    return Span(columns).subspan(k * size_, size_);
  }

  Index size_;
  Index most_;
  Index count_ = 0;
  Vector directions_;
  Vector images_;  // A times the directions; orthonormal
};

}  // namespace cordon
