#include "methods/constrained/feasible_steps.hpp"

#include "methods/constrained/constrained_model.hpp"

namespace cordon {
namespace {

// Steps 3 and 4 of the algorithm, without the radii that would only repeat a rejected step.
class HalvingRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override {
    constexpr double kPoor = 0.25;
    constexpr double kGood = 0.75;
    if (!(trial.ratio >= kPoor)) radius_ = (trial.accepted ? radius_ : step.length) / 2;
    if (trial.ratio >= kGood && step.on_boundary) radius_ *= 2;
  }
};

class FeasibleModel final : public ConstrainedModel {
 public:
  using ConstrainedModel::ConstrainedModel;

  double merit() const override { return local_.point().cost; }

  double try_step(double /*fraction*/) override {
    return local_.try_step(program_.step()) ? seen_through_noise(merit() - local_.trial().cost, predicted_)
                                            : -kInfinity;
  }

  bool accept() override { return accept_program_step(); }

 private:
  // (13.2.5) lets the rows keep the rounding that they have, so that no step is spent on it.
  Step find_step(double radius) override {
    if (!local_.is_feasible()) return {};
    rows_ = local_.point().constraints;
    for (Index i = 0; i < std::ssize(rows_); ++i) rows_[i] -= local_.excess(i, rows_);
    program_.solve({.hessian = &local_.hessian(),
                    .gradient = local_.gradient(),
                    .radius = radius,
                    .constraints = rows_});
    if (!(local_.predicted_decrease(program_.step()) > 0)) program_.solve_cold();
    predicted_ = local_.predicted_decrease(program_.step());
    return is_last(program_.step(), program_.multipliers()) ? Step{} : program_.describe(predicted_);
  }

  double predicted_ = 0;
  Vector rows_;
};

}  // namespace

void minimize_by_feasible_steps(LocalProblem& local, double first_radius) {
  HalvingRadius region;
  MonotoneAcceptance acceptance;
  FeasibleModel(local, first_radius).run(region, acceptance);
}

}  // namespace cordon
