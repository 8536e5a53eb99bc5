// The highest of some planes is the least t that lies above them all. Here t is measured from h(r).
#include "subproblem/composite/loss_form.hpp"

namespace cordon {
namespace {

class EpigraphForm final : public LossForm {
 public:
  explicit EpigraphForm(Planes planes) : planes_(std::move(planes)), heights_(planes_.size()) {}

  Index row_count() const override { return planes_.size(); }
  Index variable_count() const override { return 1; }

  void centre_on(View residuals) override { planes_.evaluate(residuals, heights_); }

  void write(const Matrix& jacobian, View scales, ProgramBuilder& program) override {
    const View normals = planes_.normals.values();
    for_each_scaled(jacobian, scales, [&](Index i, Index j, double entry) {
      planes_.normals.for_each_in_column(
          i, [&](Index plane, Index slot) { program.rows.add(plane, j, normals[slot] * entry); });
    });
    const Index level = jacobian.cols();
    const double highest = std::ranges::max(heights_);
    program.gradient[level] = 1;
    for (Index plane = 0; plane < planes_.size(); ++plane) {
      program.rows.add(plane, level, -1);
      program.row_upper[plane] = highest - heights_[plane];
    }
  }

  void read(const FormOutcome& outcome, CompositeStep& out) override {
    planes_.normals.apply_transposed(outcome.multipliers, out.residual_multipliers);
    out.intercept = dot(outcome.multipliers, planes_.offsets);
  }

 private:
  Planes planes_;
  Vector heights_;
};

}  // namespace

std::unique_ptr<LossForm> make_epigraph_form(Planes planes) {
  return std::make_unique<EpigraphForm>(std::move(planes));
}

}  // namespace cordon
