#pragma once

#include "linalg/compact_matrix.hpp"
#include "linalg/factors/lu.hpp"
#include "linalg/factors/symmetric_eigen.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// The global minimizer for a compact matrix, in two passes over its basis. The matrix is a multiple of I
// outside the span of the basis, and its eigenvectors P inside come from small matrices.
// A model's scales must be 0 or 1, and it may have no shifts.
class CompactStep final : public Subproblem {
 public:
  enum class Norm {
    euclidean,
    // max(|P's| in the largest entry, |the rest of s|), in which the step has a closed form and the region
    // must be a ball (Burdakov, Gong, Zikrin and Yuan 2017; Yuan 2015, (2.23)).
    shape_changing,
  };

  // Every model's Hessian must be this matrix.
  CompactStep(const CompactMatrix& matrix, Norm norm);

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  const DenseMatrix& gram() const { return free_.empty() ? matrix_.gram() : face_gram_; }
  void follow_face();
  void project_on_face();
  double squared_slope() const;
  void assemble(double gradient_weight, Span step) const;
  bool try_newton_step(double radius, Span step, Step& result);
  void find_spectrum();
  Step minimize_shape_changing(double radius);

  const CompactMatrix& matrix_;
  Norm norm_;
  View free_;
  View gradient_;
  Vector projected_gradient_;
  double newton_length_ = 0;  // once it is known to be too long
  Vector coefficients_;

  // The Gram matrix of the free rows, and the face and columns for which it holds.
  DenseMatrix face_gram_;
  List<char> counted_;
  Indices stamps_;
  List<View> vectors_;
  List<Span> projections_;

  // The diagonal problem: one coordinate for each eigenvector, and a last one for the rest of the gradient.
  bool has_spectrum_ = false;
  DenseMatrix to_basis_;  // P = W to_basis_
  Vector curvatures_;
  Vector slopes_;
  Vector coordinates_;

  Lu lu_;
  SymmetricEigen eigen_;
  DenseMatrix first_;
  DenseMatrix second_;
  DenseMatrix third_;
};

}  // namespace cordon
