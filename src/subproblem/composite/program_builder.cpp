#include "subproblem/composite/program_builder.hpp"

#include "problem/assembly.hpp"

namespace cordon {

template <class Stored>
void MatrixWriter<Stored>::shape(Index rows, Index cols, bool is_dense) {
  rows_ = rows;
  cols_ = cols;
  is_dense_ = is_dense;
  if (!is_dense) return;
  require_dense_memory(rows, cols, 2);
  matrix_ = Stored(DenseMatrix(rows, cols));
}

template <class Stored>
void MatrixWriter<Stored>::begin() {
  fill(matrix_.values(), 0);
  next_ = 0;
}

template <class Stored>
const Stored& MatrixWriter<Stored>::finish() {
  if (is_dense_ || has_pattern_) return matrix_;
  if constexpr (std::is_same_v<Stored, SymmetricMatrix>) {
    matrix_ = SymmetricMatrix(rows_, std::move(entries_), slots_);
  } else {
    matrix_ = Matrix(SparseMatrix(compress(rows_, cols_, entries_, slots_)));
  }
  for (std::size_t k = 0; k < first_values_.size(); ++k) matrix_.values()[slots_[k]] += first_values_[k];
  entries_ = Coordinates();
  first_values_ = Vector();
  has_pattern_ = true;
  return matrix_;
}

template class MatrixWriter<Matrix>;
template class MatrixWriter<SymmetricMatrix>;

void ProgramBuilder::shape(const ProgramShape& shape) {
  for (Vector* v : {&gradient, &lower, &upper, &start}) v->resize(shape.variables);
  for (Vector* v : {&row_lower, &row_upper, &penalties}) v->resize(shape.rows);
  rows.shape(shape.rows, shape.variables, shape.has_dense_rows);
  hessian.shape(shape.variables, shape.variables, shape.has_dense_hessian);
}

void ProgramBuilder::begin() {
  for (Vector* v : {&gradient, &start}) fill(*v, 0);
  for (Vector* v : {&lower, &row_lower}) fill(*v, -kInfinity);
  for (Vector* v : {&upper, &row_upper, &penalties}) fill(*v, kInfinity);
  rows.begin();
  hessian.begin();
}

QuadraticProgram ProgramBuilder::finish() {
  const SymmetricMatrix& curvature = hessian.finish();
  return {.hessian = max_norm(curvature.values()) > 0 ? &curvature : nullptr,
          .gradient = gradient,
          .lower = lower,
          .upper = upper,
          .rows = &rows.finish(),
          .row_lower = row_lower,
          .row_upper = row_upper,
          .penalties = penalties};
}

}  // namespace cordon
