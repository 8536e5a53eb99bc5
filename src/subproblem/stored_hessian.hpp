#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// The entries of a Hessian, for the solvers that factor it. An operator is multiplied out, column by column.
class StoredHessian {
 public:
  const SymmetricMatrix& of(const SymmetricOperator& hessian);
  const DenseMatrix& dense(const SymmetricOperator& hessian);

 private:
  DenseMatrix& room(Index n);

  SymmetricMatrix copy_;
  Vector unit_;
};

}  // namespace cordon
