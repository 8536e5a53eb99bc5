#include "methods/derivative_free/expansion_step.hpp"
#include "subproblem/projected_search.hpp"
#include "subproblem/scaled_subproblem.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {
namespace {

class BallStep final : public ExpansionStep {
 public:
  BallStep(const SearchSpace& space, const Checkpoint& checkpoint)
      : space_(space),
        checkpoint_(checkpoint),
        solver_(std::make_unique<ScaledSubproblem>(make_step_solver(StepKind::exact, kStepAccuracy))) {
    if (space.box().has_limits())
      solver_ = std::make_unique<ProjectedSearch>(space.box(), std::move(solver_),
                                                  ProjectedSearch::Effort::thorough);
  }

  void solve(SurrogateExpansion& expansion, double radius, Span step) override {
    fill(step, 0);
    expansion.build_quadratic();
    if (!expansion.normalize_quadratic(radius)) return;
    solver_->pose({.hessian = &expansion.hessian(),
                   .gradient = expansion.gradient(),
                   .position = space_.centre(),
                   .checkpoint = &checkpoint_});
    solver_->solve(Region::ball(radius), step);
  }

  double length(View step) const override { return norm(step); }

 private:
  const SearchSpace& space_;
  const Checkpoint& checkpoint_;
  std::unique_ptr<Subproblem> solver_;
};

}  // namespace

std::unique_ptr<ExpansionStep> make_ball_step(const SearchSpace& space, const Checkpoint& checkpoint) {
  return std::make_unique<BallStep>(space, checkpoint);
}

}  // namespace cordon
