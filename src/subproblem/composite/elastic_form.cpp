// A sum of kinks needs no slack variables: weight |z| is the penalty of the elastic row z = 0, and the tilt
// is linear.
#include "subproblem/composite/loss_form.hpp"

namespace cordon {
namespace {

class ElasticForm final : public LossForm {
 public:
  ElasticForm(const KinkedSum& loss, Index residual_count)
      : tilt_(loss.tilt()), weight_(loss.weight()), residual_count_(residual_count) {}

  Index row_count() const override { return residual_count_; }
  Index variable_count() const override { return 0; }

  void centre_on(View residuals) override { residuals_ = residuals; }

  void write(const Matrix& jacobian, View scales, ProgramBuilder& program) override {
    for_each_scaled(jacobian, scales, [&](Index i, Index j, double entry) {
      program.rows.add(i, j, entry);
      program.gradient[j] += tilt_ * entry;
    });
    for (Index i = 0; i < residual_count_; ++i) {
      program.row_lower[i] = program.row_upper[i] = -residuals_[i];
      program.penalties[i] = weight_;
    }
  }

  void read(const FormOutcome& outcome, CompositeStep& out) override {
    std::ranges::transform(outcome.multipliers, out.residual_multipliers.begin(),
                           [&](double y) { return tilt_ + std::clamp(y, -weight_, weight_); });
  }

 private:
  double tilt_;
  double weight_;
  Index residual_count_;
  View residuals_;
};

}  // namespace

std::unique_ptr<LossForm> make_elastic_form(const KinkedSum& loss, Index residual_count) {
  return std::make_unique<ElasticForm>(loss, residual_count);
}

}  // namespace cordon
