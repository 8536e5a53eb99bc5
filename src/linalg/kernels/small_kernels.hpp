// The operations of dense_matrix.hpp for matrices that are too small for BLAS. That file chooses between
// them.
#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon::small {

void add_product(const DenseMatrix& a, View v, Span out, double weight);
void multiply_transposed(const DenseMatrix& a, View v, Span out);
void multiply_symmetric(const DenseMatrix& lower, View v, Span out);
void assign_gram(DenseMatrix& lower, const DenseMatrix& a);
void solve_lower(const DenseMatrix& lower, Diagonal diagonal, Span b);
void solve_lower_transposed(const DenseMatrix& lower, Diagonal diagonal, Span b);

}  // namespace cordon::small
