#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// Nocedal (1980): the BFGS updates of the last few steps, applied to any first estimate of the inverse
// Hessian.
class SecantPairs {
 public:
  SecantPairs(Index n, Index memory)
      : steps_(n, memory), changes_(n, memory), curvatures_(memory), weights_(memory) {}

  bool is_empty() const { return stored_ == 0; }
  void clear() { stored_ = 0; }
  // False, and no update, unless s'y > 0.
  bool add(View s, View y) {
    const double sy = dot(s, y);
    if (!(sy > 0)) return false;
    const Index k = stored_++ % steps_.cols();
    copy(s, steps_.column(k));
    copy(y, changes_.column(k));
    curvatures_[k] = sy;
    return true;
  }

  // Overwrites v with H v, by the two-loop recursion. apply_first(v) does the same for the first estimate.
  template <class First>
  void apply(Span v, First apply_first) {
    const Index memory = steps_.cols();
    const Index oldest = std::max<Index>(0, stored_ - memory);
    for (Index pair = stored_ - 1; pair >= oldest; --pair) {
      const Index k = pair % memory;
      weights_[k] = dot(steps_.column(k), v) / curvatures_[k];
      add_scaled(v, -weights_[k], changes_.column(k));
    }
    apply_first(v);
    for (Index pair = oldest; pair < stored_; ++pair) {
      const Index k = pair % memory;
      add_scaled(v, weights_[k] - dot(changes_.column(k), v) / curvatures_[k], steps_.column(k));
    }
  }

 private:
  Index stored_ = 0;  // since the last clearing; pair k is in column k % memory
  DenseMatrix steps_;
  DenseMatrix changes_;
  Vector curvatures_;  // s'y
  Vector weights_;
};

}  // namespace cordon
