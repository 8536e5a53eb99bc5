#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// The entries of a Hessian, for the solvers that factor it. An operator is multiplied out, column by column.
class StoredHessian {
 public:
  const SymmetricMatrix& of(const SymmetricOperator& hessian) {
    const SymmetricMatrix* entries = hessian.entries();
    return entries != nullptr ? *entries : multiply_out(hessian);
  }
  const DenseMatrix& dense(const SymmetricOperator& hessian);

 private:
  const SymmetricMatrix& multiply_out(const SymmetricOperator& hessian);
  DenseMatrix& room(Index n);

  SymmetricMatrix copy_;
  Vector unit_;
};

}  // namespace cordon
