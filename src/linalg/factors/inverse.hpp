#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// Explicit inverses, for the few uses that read and update their entries. To solve a system, factor it.
class Inverter {
 public:
  // Makes room for matrices up to this order.
  explicit Inverter(Index largest);

  // Inverts the leading block of this order in place. False if it is singular or the result is not finite.
  bool invert(DenseMatrix& a, Index order);

 private:
  List<int> exchanges_;
  Vector work_;
};

}  // namespace cordon
