#include "methods/derivative_free/random_subspace.hpp"

#include "curvature/loss_weights.hpp"
#include "globalization/trust_region_loop.hpp"
#include "methods/derivative_free/random_directions.hpp"
#include "problem/derivatives/stencil.hpp"
#include "subproblem/projected_search.hpp"
#include "subproblem/scaled_subproblem.hpp"
#include "subproblem/step_solvers.hpp"

namespace cordon {
namespace {

// Each direction costs two points, and their step a further one. From 4 to 20 gain alike for each point.
constexpr Index kUsualDirections = 8;

// The radius is also the spacing of the samples, so it must not stay far above the steps. One unlucky
// subspace changes it by no more than a fixed factor, on which the proof of convergence rests.
class SamplingRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override {
    constexpr double kLeastShare = 0.1;
    if (trial.ratio < 0.1 || step.length < kLeastShare * radius_) {
      radius_ /= 2;
    } else if (step.on_boundary) {
      radius_ = std::min(2 * radius_, kHuge);
    }
  }
};

// A parabola along each direction. Residuals also give the couplings between directions, by Gauss-Newton.
class SubspaceModel final : public Model {
 public:
  SubspaceModel(Context& context, const RandomSubspaceSettings& settings)
      : context_(context),
        settings_(settings),
        most_directions_(settings.points > 0 ? std::max<Index>(1, (settings.points - 1) / 2)
                                             : kUsualDirections),
        directions_(context.problem.bounds, context.problem.n, settings.seed),
        solver_(directions_.limits(),
                std::make_unique<ScaledSubproblem>(make_step_solver(StepKind::exact, kStepAccuracy)),
                ProjectedSearch::Effort::thorough),
        loss_(context.problem.residuals.size),
        step_(context.problem.n),
        first_cost_(merit()),
        cost_before_sweep_(merit()) {}

  KktErrors errors() override { return {merit()}; }
  double merit() const override { return point().cost; }
  double first_radius() override {
    return (settings_.first_radius > 0 ? settings_.first_radius : 0.1) * size_of_x();
  }

  // A subspace may be level, or blocked by bounds, so a whole sweep of them gets a chance.
  Step propose(double radius) override {
    const double usual = settings_.hands_over ? 1e-6 : 1e-9;
    const double resolution = settings_.final_resolution > 0 ? settings_.final_resolution : usual;
    if (radius < resolution * size_of_x() || directions_.movable() == 0 || has_slowed()) return {};
    for (Index attempt = 0; attempt < subspaces_in_sweep(); ++attempt) {
      directions_.draw(point().x, most_directions_, radius);
      sample(radius / std::sqrt(directions_.size()));
      fit_model();
      solver_.pose({.hessian = &hessian_, .gradient = gradient_, .position = origin_});
      const Step step = solver_.solve(Region::ball(radius), coordinates_);
      if (step.decrease > rounding_level(merit())) return step;
    }
    return {};
  }

  double try_step(double fraction) override {
    fill(step_, 0);
    for (Index k = 0; k < directions_.size(); ++k) directions_.add(k, coordinates_[k], step_);
    set_size(trial_.x, step_.size());
    context_.problem.bounds.move(point().x, fraction, step_, trial_.x);
    return context_.evaluator.evaluate(trial_) ? merit() - trial_.cost : -kInfinity;
  }

  bool accept() override {
    swap(context_.iterate.point, trial_);
    context_.iterate.has_derivatives = false;
    return true;
  }

 private:
  const Point& point() const { return context_.iterate.point; }
  double size_of_x() const { return std::max(1.0, max_norm(point().x)); }
  // As many directions as variables, but enough to even out the luck.
  Index subspaces_in_sweep() const { return std::max<Index>(10, directions_.movable() / most_directions_); }

  // The rate is that of steepest descent. Once a sweep adds this little, its points are better spent on a
  // gradient.
  bool has_slowed() {
    constexpr double kLeastShareOfGain = 1e-3;
    if (!settings_.hands_over || ++proposals_ % subspaces_in_sweep() != 0) return false;
    return std::exchange(cost_before_sweep_, merit()) - merit() <=
           kLeastShareOfGain * (first_cost_ - merit());
  }

  void sample(double spacing) {
    stencils_.resize(directions_.size());
    samples_.resize(2 * stencils_.size());
    for (Index k = 0; k < directions_.size(); ++k) {
      stencils_[k] = Stencil::central(directions_.limits(), k, 0, spacing);
      for (const Index side : {0, 1}) {
        assign(samples_[2 * k + side].x, point().x);
        directions_.add(k, side == 0 ? stencils_[k].near : stencils_[k].far, samples_[2 * k + side].x);
      }
    }
    context_.evaluator.evaluate_all(samples_);
  }

  // A direction in which a sample has no value stays level.
  void fit_model() {
    const Index size = directions_.size();
    const Point& centre = point();
    for (Vector* vector : {&gradient_, &origin_, &coordinates_, &curvatures_}) vector->assign(size, 0);
    loss_.evaluate(context_.problem.loss(), centre.residuals, 1);
    jacobian_ = DenseMatrix(std::ssize(centre.residuals), size);
    for (Index k = 0; k < size; ++k) {
      const Point& near = samples_[2 * k];
      const Point& far = samples_[2 * k + 1];
      if (!near.has_value() || !far.has_value()) continue;
      gradient_[k] = stencils_[k].slope(near.cost - centre.cost, far.cost - centre.cost);
      curvatures_[k] =
          stencils_[k].curvature(near.objective - centre.objective, far.objective - centre.objective);
      for (Index i = 0; i < jacobian_.rows(); ++i) {
        jacobian_(i, k) = std::sqrt(std::max(0.0, loss_.curvatures[i])) *
                          stencils_[k].slope(near.residuals[i] - centre.residuals[i],
                                             far.residuals[i] - centre.residuals[i]);
      }
    }
    hessian_ = SymmetricMatrix(DenseMatrix(size, size));
    if (jacobian_.rows() > 0) assign_gram(hessian_.dense(), jacobian_);
    for (Index k = 0; k < size; ++k) hessian_.dense()(k, k) += curvatures_[k];
    if (!all_finite(hessian_.values()) || !all_finite(gradient_))
      fill(hessian_.values(), 0), fill(gradient_, 0);
  }

  Context& context_;
  RandomSubspaceSettings settings_;
  Index most_directions_;
  RandomDirections directions_;
  ProjectedSearch solver_;

  List<Stencil> stencils_;
  List<Point> samples_;
  LossWeights loss_;
  DenseMatrix jacobian_;
  SymmetricMatrix hessian_;
  Vector gradient_;
  Vector curvatures_;
  Vector origin_;
  Vector coordinates_;
  Vector step_;
  Point trial_;

  double first_cost_;
  double cost_before_sweep_;
  Index proposals_ = 0;
};

}  // namespace

void minimize_in_random_subspaces(Context& context, const RandomSubspaceSettings& settings) {
  context.description = text("seed ", settings.seed);
  SubspaceModel model(context, settings);
  SamplingRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
