#include "subproblem/stored_hessian.hpp"

#include "problem/assembly.hpp"

namespace cordon {

DenseMatrix& StoredHessian::room(Index n) {
  require_dense_memory(n, n, 2);
  copy_.dense().resize(n, n);
  return copy_.dense();
}

const SymmetricMatrix& StoredHessian::multiply_out(const SymmetricOperator& hessian) {
  DenseMatrix& columns = room(hessian.size());
  unit_.assign(hessian.size(), 0);
  for (Index j = 0; j < hessian.size(); ++j) {
    unit_[j] = 1;
    hessian.apply(unit_, columns.column(j));
    unit_[j] = 0;
  }
  return copy_;
}

const DenseMatrix& StoredHessian::dense(const SymmetricOperator& hessian) {
  const SymmetricMatrix& stored = of(hessian);
  if (stored.is_dense()) return stored.dense();
  stored.copy_to(room(stored.size()));
  return copy_.dense();
}

}  // namespace cordon
