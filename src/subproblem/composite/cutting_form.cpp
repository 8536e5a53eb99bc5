// Any convex h is the highest of its tangent planes. This form holds a few, and adds the one at r + J s until
// the step gains most of what the planes promise. They promise more than h can give, so the step then has the
// inexact decrease of Yuan (1983), (1.1). The planes belong to h alone, and serve every later Jacobian.
//
// The program's size does not depend on the number of residuals, which also suits a minimax fit to many
// points.
#include "problem/status.hpp"
#include "subproblem/composite/loss_form.hpp"
#include "subproblem/composite/plane_bundle.hpp"

namespace cordon {
namespace {

// A vertex needs one plane more than there are dimensions. The rest keep planes that may return.
Index cut_capacity(const Matrix& jacobian) {
  constexpr Index kSpare = 12;
  constexpr Index kMost = 400;
  return std::min(kMost, 2 * std::min(jacobian.rows(), jacobian.cols()) + kSpare);
}

class CuttingForm final : public LossForm {
 public:
  CuttingForm(const Loss& loss, const Matrix& jacobian)
      : loss_(loss),
        cuts_(jacobian.rows(), cut_capacity(jacobian)),
        normals_(jacobian.cols(), cuts_.capacity()),
        centre_(jacobian.rows()),
        offset_(jacobian.rows()),
        slope_(jacobian.rows()) {}

  Index row_count() const override { return cuts_.capacity(); }
  Index variable_count() const override { return 1; }

  void pose(const Matrix& jacobian) override {
    jacobian_ = &jacobian;
    for (Index k = 0; k < cuts_.size(); ++k) pull_back(k);
  }

  void centre_on(View residuals) override {
    rounds_ = 0;
    combine(offset_, 1, residuals, -1, centre_);
    if (cuts_.size() > 0 && max_norm(offset_) == 0) return;
    const double value = loss_.value(residuals);
    if (std::isnan(value)) return;
    require_convexity_at(value);
    cuts_.move_centre(offset_, value);
    copy(residuals, centre_);
    if (!cut_at(residuals, value) && cuts_.size() == 0)
      fail(Fault::start, "the subgradient of the loss is undefined or not finite at the start");
  }

  // The level t is measured from h(r). The rows of absent planes stay free.
  void write(const Matrix& /*jacobian*/, View scales, ProgramBuilder& program) override {
    const Index level = normals_.rows();
    program.gradient[level] = 1;
    for (Index k = 0; k < cuts_.capacity(); ++k) {
      for (Index j = 0; j < level; ++j) program.rows.add(k, j, normals_(j, k) / scales[j]);
      program.rows.add(k, level, -1);
      if (k < cuts_.size()) program.row_upper[k] = std::max(0.0, cuts_.error(k));
    }
  }

  void read(const FormOutcome& outcome, CompositeStep& out) override {
    cuts_.weigh(outcome.multipliers);
    const double error = cuts_.aggregate(out.residual_multipliers);
    out.intercept = cuts_.centre_value() - error - dot(out.residual_multipliers, centre_);
  }

  bool refine(const FormOutcome& outcome) override {
    constexpr double kToleratedShare = 0.01;
    constexpr double kRoundingUlps = 50;
    constexpr Index kRoundsPerPlane = 10;
    const double shortfall = outcome.loss - cuts_.centre_value() - outcome.variables[0];
    const double rounding = kRoundingUlps * kEpsilon * std::abs(cuts_.centre_value());
    if (!(shortfall > kToleratedShare * std::max(0.0, outcome.decrease) + rounding)) return false;
    if (++rounds_ > kRoundsPerPlane * cuts_.capacity()) return false;
    combine(offset_, 1, outcome.residuals, -1, centre_);
    require_convexity_at(outcome.loss);
    return cut_at(outcome.residuals, outcome.loss);
  }

 private:
  void pull_back(Index k) { jacobian_->apply_transposed(cuts_.slope(k), normals_.column(k)); }

  // False where h has no subgradient.
  bool cut_at(View residuals, double value) {
    loss_.slopes(residuals, slope_);
    if (!all_finite(slope_)) return false;
    combine(offset_, 1, residuals, -1, centre_);
    const auto [added, merged] = cuts_.add({offset_, value, slope_});
    require_below(cuts_.centre_value() - cuts_.error(added), cuts_.centre_value(), added);
    pull_back(added);
    if (merged) pull_back(*merged);
    return true;
  }

  // `value` is that of h at the centre plus offset_.
  void require_convexity_at(double value) const {
    for (Index k = 0; k < cuts_.size() && needs_checking_; ++k)
      require_below(cuts_.centre_value() - cuts_.error(k) + dot(cuts_.slope(k), offset_), value, k);
  }

  // The margin lets pass a loss that was computed with some error, or in single precision.
  void require_below(double height, double value, Index k) const {
    constexpr double kMargin = 1e-6;
    if (height <= value) return;
    const double reach = norm(centre_) + norm(offset_) + cuts_.distance(k);
    const double size = std::abs(value) + std::abs(cuts_.centre_value()) + norm(cuts_.slope(k)) * reach;
    if (height <= value + kMargin * size) return;
    fail(Fault::callback,
         "the loss is not convex, or its subgradient is wrong: a tangent plane has the height ",
         Rounded{height, 9}, " at a point where the loss is only ", Rounded{value, 9});
  }

  const Loss& loss_;
  const bool needs_checking_ = dynamic_cast<const PolyhedralLoss*>(&loss_) == nullptr;
  const Matrix* jacobian_ = nullptr;
  PlaneBundle cuts_;
  DenseMatrix normals_;  // J' times each slope
  Vector centre_;
  Vector offset_;
  Vector slope_;
  Index rounds_ = 0;
};

}  // namespace

std::unique_ptr<LossForm> make_cutting_form(const Loss& loss, const Matrix& jacobian) {
  return std::make_unique<CuttingForm>(loss, jacobian);
}

}  // namespace cordon
