#pragma once

#include <mutex>
#include <optional>

#include "linalg/blocks/tangent_bases.hpp"
#include "linalg/factors/cholesky.hpp"

namespace cordon {

// A fit at its solution, in the scaled variables.
struct FitData {
  Matrix jacobian;
  Vector weights;  // of a robust loss; empty for ones
  Vector scales;   // from the scaled variables to the user's; empty for ones
  Indices free;    // the variables that no bound holds
  DenseMatrix active_rows;
  TangentBases tangents;
  double weighted_squares = 0;
  Index observations = 0;
  bool is_differenced = false;
};

// The inverse of J'J on the directions that the manifolds, active bounds and constraints allow. A variable
// that they hold has variance zero. One that moves in the null space of J has infinite variance, and NaN
// covariances; the others are estimable, and get their values from the pseudo-inverse. Safe to share between
// threads.
class Covariance {
 public:
  explicit Covariance(FitData data) : data_(std::move(data)) {}

  Index rank();
  Index degrees_of_freedom() { return data_.observations - rank(); }
  // NaN without degrees of freedom.
  double residual_variance();
  // For these variables, or for all.
  using Selection = std::optional<std::span<const Index>>;
  void copy_matrix(double variance, Selection variables, double* out);
  void copy_standard_errors(Span out);
  void copy_jacobian(Span by_rows) const;

 private:
  double user_scale(Index j) const { return data_.scales.empty() ? 1 : data_.scales[j]; }
  void analyse();
  Matrix with_normal_rows();
  bool analyse_sparse(const Matrix& jacobian);
  void find_undetermined();
  void analyse_dense(const Matrix& jacobian);
  DenseMatrix allowed_directions() const;
  // Of the inverse, in the user's variables. The caller holds the lock.
  void find_column(Index j, Span out) const;

  FitData data_;
  std::mutex lock_;
  bool is_analysed_ = false;
  Index rank_ = 0;
  Vector column_scales_;  // that give the free columns unit length; zero for the others
  List<bool> is_undetermined_;
  Index normals_ = 0;
  DenseMatrix root_;  // C with C'C the inverse; or else, for a large sparse fit:
  SymmetricMatrix normal_;
  Cholesky cholesky_;
  double shift_ = 0;  // of that factor
};

}  // namespace cordon
