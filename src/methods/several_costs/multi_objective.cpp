#include "methods/several_costs/multi_objective.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/nonsmooth/composite_model.hpp"
#include "methods/several_costs/balance.hpp"
#include "problem/losses/nonsmooth_losses.hpp"

namespace cordon {
namespace {

// The largest of factors[i] * r_i.
std::shared_ptr<const Loss> largest_multiple(View factors) {
  Coordinates diagonal;
  for (Index i = 0; i < std::ssize(factors); ++i) diagonal.add(i, i);
  Indices slots;
  SparseMatrix normals(compress(diagonal.size(), diagonal.size(), diagonal, slots));
  copy(factors, normals.values());
  return make_polyhedral_loss({Matrix(std::move(normals)), Vector(factors.size())});
}

// The composite model of the objectives' changes from the iterate. A step towards feasibility may raise them,
// so after a feasible start they count from its values where those are lower.
class ParetoModel final : public CompositeModel {
 public:
  ParetoModel(Context& context, LagrangianHessian& curvature, const CompositeSettings& settings,
              const Loss& largest)
      : CompositeModel(context, curvature, settings, largest),
        current_(context.iterate.point),
        largest_(largest),
        ceilings_(current_.residuals) {
    if (!context.is_feasible()) fill(ceilings_, kInfinity);
  }

  // The merit starts afresh at each iterate, and is no measure of progress.
  KktErrors errors() override {
    KktErrors errors = CompositeModel::errors();
    errors.merit = kNaN;
    return errors;
  }

 private:
  View residuals_at(const Point& point, Vector& room) const override {
    set_size(room, ceilings_.size());
    for (std::size_t i = 0; i < room.size(); ++i)
      room[i] = point.residuals[i] - std::min(current_.residuals[i], ceilings_[i]);
    return room;
  }
  double cost_at(const Point& point) const override { return largest_.value(residuals_at(point, changes_)); }
  double size_of_cost() const override {
    double size = 0;
    for (std::size_t i = 0; i < ceilings_.size(); ++i) size += std::abs(weights()[i] * current_.residuals[i]);
    return size;
  }

  const Point& current_;
  const Loss& largest_;
  Vector ceilings_;
  mutable Vector changes_;
};

}  // namespace

void minimize_several_objectives(Context& context, const CompositeSettings& settings) {
  context.require_derivatives();
  const std::shared_ptr<const Loss> largest = largest_multiple(balance_costs(context));
  LagrangianHessian curvature(context, composite_curvature(context.problem, settings.curvature));
  context.description = curvature.description();
  ParetoModel model(context, curvature, settings, *largest);
  ClassicalRadius region;
  MonotoneAcceptance acceptance;
  run_trust_region(model, region, acceptance, context.progress);
}

}  // namespace cordon
