// The Hessian of the Lagrangian, as a matrix or as products: from the user's callbacks when they cover it,
// and otherwise from differences of gradients.
#pragma once

#include "problem/derivatives/gradient_probe.hpp"
#include "problem/derivatives/stencil.hpp"

namespace cordon {

// Whether the curvature of the residuals is wanted, or is left to a Gauss-Newton model.
enum class ResidualCurvature { omitted, included };

// A term of the Lagrangian that carries second derivatives.
struct CurvedTerm {
  enum class Of { objective, residuals, lagrangian };
  const HessianTerm* hessian;
  Of of;

  // What the callback takes, and what then multiplies its answer.
  View weights(const Problem& problem, const Weights& all) const;
  double factor(const Weights& all) const;
};

class HessianMatrix {
 public:
  // `pattern` serves, with sparse storage, where the problem gives no layout.
  HessianMatrix(Evaluator& evaluator, FirstDerivatives& first, Storage storage,
                ResidualCurvature residuals = ResidualCurvature::omitted, std::optional<Layout> pattern = {});

  // The iterate needs its derivatives. Where the Hessian is undefined, returns false and leaves zeros.
  bool evaluate(const Iterate& iterate, Weights weights = {});
  // The same to all the digits that can be had: differences are central, with steps fitted to each variable.
  // An error in a diagonal entry counts beside the entry itself, or beside its size in `others`.
  bool evaluate_finely(const Iterate& iterate, const Weights& weights, View others);
  // Whether it comes from differences, which leave out the fixed variables.
  bool is_differenced() const { return probe_ && !has_exact_products(); }
  // Its sparse pattern never changes.
  const SymmetricMatrix& matrix() const { return assembly_.matrix(); }
  // The gradients or products that one evaluation takes, when it is not given.
  Index groups() const { return colouring_.size(); }

 private:
  bool call_terms(View x, const Weights& weights);
  bool has_exact_products() const { return terms_.size() == 1 && terms_[0].hessian->product; }
  void plan_differences();
  bool probe_group(View x, std::span<const Index> group, Side side);
  bool difference(const Iterate& iterate, const Weights& weights);
  bool multiply_group(const Iterate& iterate, const Weights& weights, std::span<const Index> group);
  void store_column(Index j);

  Evaluator& evaluator_;
  const Problem& problem_;
  ResidualCurvature residuals_;
  List<CurvedTerm> terms_;
  std::optional<Layout> own_layout_;
  SymmetricAssembly assembly_;
  Vector buffer_;
  Vector zeros_;

  // For columns that are not given.
  std::optional<GradientProbe> probe_;
  Colouring colouring_;
  SparsePattern pattern_;  // both triangles; empty when the Hessian is dense
  Indices slots_;          // in the matrix, of each entry of the pattern
  List<Stencil> stencils_;
  Vector central_steps_;  // empty for forward differences
  Vector far_buffer_;
};

class HessianProducts final : public SymmetricOperator {
 public:
  HessianProducts(Evaluator& evaluator, FirstDerivatives& first,
                  ResidualCurvature residuals = ResidualCurvature::omitted);

  // The iterate and the weights must stay as they are while products are taken.
  void move_to(const Iterate& iterate, Weights weights = {});

  bool is_differenced() const { return probe_.has_value(); }

  Index size() const override { return problem_.n; }
  // Gives zeros where the product is undefined, which leaves a linear model for the region to guard.
  void apply(View v, Span out) const override;

 private:
  Evaluator& evaluator_;
  const Problem& problem_;
  ResidualCurvature residuals_;
  List<CurvedTerm> terms_;
  View x_;
  Weights weights_;
  Vector zeros_;
  mutable std::optional<GradientProbe> probe_;
  mutable Vector term_product_;
};

}  // namespace cordon
