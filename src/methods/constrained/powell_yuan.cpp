#include "methods/constrained/powell_yuan.hpp"

#include "methods/constrained/constrained_model.hpp"
#include "methods/constrained/linearized_equalities.hpp"
#include "subproblem/cdt/subspace_two_ball_step.hpp"

namespace cordon {
namespace {

// The step must do as well by the rows as any within this share of the radius: (13.3.25).
constexpr double kResidualBallShare = 0.8;
// A step need only be good, so a subproblem without a provable solution gets a short search.
constexpr int kMostDescents = 3;

// (13.6.13)
class PowellYuanRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override {
    constexpr double kPoor = 0.1;
    constexpr double kGood = 0.9;
    if (trial.ratio > kGood) radius_ = std::max(4 * step.length, radius_);
    if (!(trial.ratio >= kPoor)) radius_ = std::min(radius_ / 4, step.length / 2);
  }
};

// The merit is cost + y(x)'c + penalty |c|^2, with the least-squares multipliers y. Its prediction needs
// those at the trial point, so the model is its own rule of acceptance.
class PowellYuanModel final : public ConstrainedModel, public Acceptance {
 public:
  PowellYuanModel(LocalProblem& local, double first_radius, TwoBallSpace space)
      : ConstrainedModel(local, first_radius), space_(space) {
    for (Vector* v : {&step_, &normal_, &work_}) set_size(*v, local.point().x.size());
    change_.resize(local.multipliers().size());
  }

  double merit() const override { return merit_of(local_.point(), here_); }

  double try_step(double /*fraction*/) override {
    const Derivatives* derivatives = local_.try_step(step_) ? local_.trial_derivatives() : nullptr;
    if (derivatives == nullptr) return -kInfinity;
    Context& context = local_.context();
    const Point& trial = local_.trial();
    slopes_.resize(trial.residuals.size());
    if (!slopes_.empty()) context.problem.loss().slopes(trial.residuals, slopes_);
    context.first.weighted_gradient(trial.x, *derivatives, {1, slopes_, {}}, work_);
    there_.pose(context.evaluator.row_limits(), trial, derivatives->constraint_jacobian, work_);
    predict();
    return seen_through_noise(merit() - merit_of(trial, there_), std::abs(predicted_));
  }

  Trial judge(Model& /*model*/, const Step& /*step*/) override {
    const double decrease = try_step(1);
    const double ratio = reduction_ratio(decrease, std::abs(predicted_), merit());
    return {ratio > 0, decrease, ratio};
  }

  bool accept() override {
    if (!local_.accept(there_.multipliers())) return false;
    here_.pose_at_iterate(local_);
    return true;
  }

  KktErrors errors() override {
    KktErrors errors = local_.errors();
    errors.merit = merit();
    return errors;
  }

 private:
  double merit_of(const Point& point, const LinearizedEqualities& rows) const {
    return point.cost + dot(rows.multipliers(), rows.residuals()) + penalty_ * square(norm(rows.residuals()));
  }

  void begin() override { here_.pose_at_iterate(local_); }

  Step find_step(double radius) override {
    here_.pose_at_iterate(local_);
    LinearEquations& equations = here_.equations();
    equations.minimize_residual(kResidualBallShare * radius, step_);
    const double limit = equations.residual_norm(step_);
    if (!local_.is_feasible() && !(limit < (1 - kEpsilon) * norm(here_.residuals()))) return {};
    if (space_ == TwoBallSpace::whole) {
      whole_.solve(local_.model(), equations, radius, limit, step_);
    } else {
      subspace_.solve(local_.model(), equations.matrix(), here_.residuals(), radius, limit, step_);
    }
    if (is_last(step_, here_.multipliers())) return {};
    // Any positive decrease keeps the loop going; the real prediction comes with the trial.
    return {.length = norm(step_), .decrease = 1};
  }

  // (13.6.7), and the rise of the penalty by (13.6.11).
  void predict() {
    LinearEquations& equations = here_.equations();
    multiply(equations.matrix(), step_, change_);
    equations.inverse().solve(change_, normal_);
    local_.hessian().apply(step_, work_);
    double smooth = -dot(local_.gradient(), step_) - dot(here_.multipliers(), change_) -
                    (dot(work_, step_) - dot(work_, normal_)) / 2;
    double gain = 0;
    for (std::size_t i = 0; i < change_.size(); ++i) {
      const double midway = here_.residuals()[i] + change_[i] / 2;
      smooth -= (there_.multipliers()[i] - here_.multipliers()[i]) * midway;
      gain -= 2 * midway * change_[i];
    }
    if (gain > square(local_.negligible_violation()) && smooth + penalty_ * gain / 2 < 0) {
      penalty_ = 2 * penalty_ + std::max(0.0, -2 * (smooth + penalty_ * gain) / gain);
      local_.context().progress.reset_stagnation();
    }
    predicted_ = smooth + penalty_ * gain;
  }

  TwoBallSpace space_;
  LinearizedEqualities here_;
  LinearizedEqualities there_;
  TwoBallStep whole_{kMostDescents};
  SubspaceTwoBallStep subspace_{TwoBallStep(kMostDescents)};
  double penalty_ = 1;
  double predicted_ = 0;
  Vector step_;
  Vector normal_;  // the part of the step in the range of J'
  Vector change_;  // J step
  Vector slopes_;
  Vector work_;
};

}  // namespace

void minimize_by_powell_yuan(LocalProblem& local, double first_radius, TwoBallSpace space) {
  // The penalty never falls, so a wild early step would slow the whole run.
  constexpr double kModestRadius = 1;
  PowellYuanModel model(local, first_radius > 0 ? first_radius : kModestRadius, space);
  PowellYuanRadius region;
  model.run(region, model);
}

}  // namespace cordon
