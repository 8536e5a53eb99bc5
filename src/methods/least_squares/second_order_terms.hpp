#pragma once

#include <optional>

#include "curvature/dense_secant.hpp"
#include "curvature/structured_secant.hpp"
#include "curvature/tangent_curvature.hpp"
#include "linalg/normal_matrix.hpp"
#include "methods/context.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

// Fletcher and Xu (1987): Gauss-Newton serves while a step removes this share of the cost.
inline constexpr double kFastDecrease = 0.2;

// Where the curvature of the residuals comes from.
enum class ResidualModel {
  automatic,  // exact if given, or else nl2sol; used only while it predicts better than Gauss-Newton
  none,
  exact,  // by differences of Jacobians if not given
  nl2sol,
  bartholomew_biggs,
  fletcher_xu,  // Fletcher and Xu (1987): BFGS updates of J'J while the cost falls slowly
};

// What a least-squares model adds to J'J: the curvature of f, of the residuals and of a robust loss.
class SecondOrderTerms {
 public:
  // With `is_formed`, the terms are matrices.
  SecondOrderTerms(Context& context, ResidualModel kind, bool is_formed);

  // The pattern of every extra term, or null if there is none.
  const SymmetricMatrix* pattern() const;
  // Whether extra() is the true remainder of the Hessian, once switched on.
  bool is_exact() const { return kind_ == ResidualModel::exact; }
  void switch_on() { is_on_ = true; }
  bool is_absent() const { return kind_ == ResidualModel::none; }
  bool is_on() const { return is_on_; }

  // Both describe the iterate. Weights are not negative unless they `may_be_negative`.
  View weights(bool may_be_negative);
  const SymmetricOperator* extra();

  // Call these around each move: before the old derivatives are lost, and after the new ones are measured.
  void prepare_move(const Point& to);
  void finish_move(View step, double old_cost);
  // Switches to the other model if that would have predicted the step clearly better. True if it does.
  bool reconsider(View step, double predicted, double actual);

 private:
  const SymmetricOperator* evaluate_exact(bool with_residuals);
  void follow_fletcher_xu(View step, double old_cost);
  double added_curvature(View step);

  Context& context_;
  ResidualModel kind_;
  bool switches_;
  bool is_on_;
  bool is_learning_ = false;            // from the move under way
  bool is_secant_sole_source_ = false;  // of the curvature of f
  std::optional<HessianMatrix> hessian_;
  std::optional<HessianProducts> products_;
  std::optional<TangentHessian> tangent_;
  std::shared_ptr<StructuredSecant> secant_;
  std::optional<DenseSecant> whole_;
  std::optional<NormalMatrix> normal_;
  SymmetricMatrix sum_;
  const SymmetricOperator* extra_ = nullptr;
  double old_squares_ = 0;
  Vector slopes_;
  Vector weights_;
  Vector curvatures_;
  Vector image_;
  Vector old_gradient_;
  Vector mixed_gradient_;  // with the old derivatives and the new residuals
};

}  // namespace cordon
