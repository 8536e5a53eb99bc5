#pragma once

#include "linalg/workspace.hpp"
#include "problem/certificate.hpp"
#include "problem/kkt_residuals.hpp"
#include "problem/probes.hpp"

namespace cordon {

// How much may be spent on evidence.
enum class Effort {
  none,      // no callback, other than products with a Jacobian
  modest,    // a probe or two, once the absolute tests are met
  thorough,  // also the noise, for an iterate that its method cannot improve
};

// Gathers the sizes that the certificate needs, over one solve, and applies it to iterates.
class Certifier {
 public:
  Certifier(Evaluator& evaluator, FirstDerivatives& first, KktResiduals& kkt, Tolerances tolerances,
            bool wants_root);

  const Tolerances& tolerances() const { return tolerances_; }
  bool wants_root() const { return wants_root_; }
  // Call at each new iterate, from the start on. Sets the evaluator's tolerances for the rows.
  void observe(const Iterate& iterate);
  // For a method that forms no Jacobian, and has estimated the sum of each equation's terms at the iterate.
  void take_equation_terms(Vector terms) { given_terms_ = std::move(terms); }
  // For the rest of the solve, once a method has ended without the margin.
  void waive_margin(const Iterate& iterate) {
    margin_ = Margin::waived;
    has_ended_ = true;
    observed_at_.clear();
    observe(iterate);
  }
  bool wants_margin() const { return margin_ == Margin::wanted; }
  void begin_stage() { has_ended_ = false; }
  // For a method whose gradients are means of subgradients, which cancel by construction and have no
  // curvature.
  void expect_subgradients() { has_subgradients_ = true; }
  bool has_subgradients() const { return has_subgradients_; }
  void rescale(const Scaling& change);

  // The least and the largest residual in the scaled problem that the absolute tolerance may come to.
  double least_tolerance() const { return least_tolerance_; }
  double largest_tolerance() const { return largest_tolerance_; }

  // The size of the cost at the start.
  double first_cost() const { return first_cost_; }
  // Of the last certificate.
  double allowed_gap() const { return certificate_.allowed_gap; }

  // The iterate needs its derivatives, and must have been observed. It is left measured.
  const Certificate& certify(const Iterate& iterate, Effort effort);
  // The same without effort, and without any effect on the solve, for those who only watch it.
  Certificate inspect(const Iterate& iterate) const {
    return Certifier(*this).certify(iterate, Effort::none);
  }
  // The equation that is furthest from its tolerance, if any is beyond it.
  std::optional<Index> worst_equation(const Point& point) const;
  View row_terms() const { return rows_.terms; }
  View row_slopes() const { return rows_.slopes; }
  View equation_tolerances() const { return equation_tolerances_; }
  // Whether the iterate minimizes this weighted sum of the rows' violations, which is `violation` there.
  bool minimizes_violation(const Iterate& iterate, View weights, double violation);

  // For each variable, the length of a move that was found to gain as its slope promised. May be empty.
  View gainful_moves() const { return gainful_moves_; }
  // Whether one of those dwarfs its variable's size, which must then be wrong.
  bool has_outgrown_sizes() const { return has_outgrown_sizes_; }
  // The free variables that change nothing around the iterate that was last certified.
  Indices variables_without_effect(const Iterate& iterate);

 private:
  void size_rows(const Iterate& iterate, const VectorFunction& function);
  void size_terms(const Iterate& iterate, const Weights& weights);
  void size_noise(const Iterate& iterate, const Weights& weights);
  void forget_distant_probes(View x);
  void probe(const Iterate& iterate, const Weights& weights, View gradient, Effort effort);
  void settle_uncancelled(const Iterate& iterate, const Weights& weights, View gradient, double cost,
                          Effort effort);
  void examine(const Iterate& iterate);

  Evaluator& evaluator_;
  const Problem& problem_;
  FirstDerivatives& first_;
  KktResiduals& kkt_;
  Tolerances tolerances_;
  bool wants_root_;
  bool has_subgradients_ = problem_.objective.is_nonsmooth;
  bool has_ended_ = false;
  Margin margin_ = Margin::wanted;
  double least_tolerance_;
  double largest_tolerance_;
  Certificate certificate_;

  // From the start.
  double first_cost_ = kNaN;
  double loss_slope_ = 0;  // the largest, of a nonsmooth loss
  Vector first_x_;
  Vector first_slopes_;

  struct RowEvidence {
    Vector first_sizes;
    Vector terms;
    Vector slopes;
  };
  Vector observed_at_;  // where these were last sized, with derivatives
  RowEvidence rows_;
  RowEvidence equations_;
  Vector given_terms_;
  Vector equation_tolerances_;

  // From the iterate.
  Workspace workspace_;
  Span terms_;
  Span variations_;
  Span noise_;
  Vector couplings_;
  double cost_noise_ = 0;
  double least_cost_ = 0;
  Indices uncancelled_;

  // From probes, which hold as long as x stays near.
  Effort probed_ = Effort::none;
  Vector probed_at_;
  Vector probed_variations_;
  Vector probed_noise_;
  Vector gainful_moves_;
  bool is_coarse_ = false;
  bool has_outgrown_sizes_ = false;
};

}  // namespace cordon
