#include "held_traps.hpp"

#include "solve/result.hpp"

namespace cordon::capi {
namespace {

class ArmedTraps {
 public:
  // A flag that the library has raised would spring its trap on the x87 unit.
  explicit ArmedTraps(int traps) : traps_(traps) {
    std::feclearexcept(traps_);
    arm_traps(traps_);
  }
  ~ArmedTraps() { disarm_traps(traps_); }
  ArmedTraps(const ArmedTraps&) = delete;
  ArmedTraps& operator=(const ArmedTraps&) = delete;

 private:
  int traps_;
};

template <class Returned, class... Arguments>
void arm(std::function<Returned(Arguments...)>& callback, int traps) {
  if (!callback || traps <= 0) return;
  callback = [inner = std::move(callback), traps](Arguments... arguments) {
    const ArmedTraps armed(traps);
    return inner(arguments...);
  };
}

}  // namespace

Problem with_traps(Problem problem, int traps) {
  const auto arm_all = [traps](auto&... callbacks) { (arm(callbacks, traps), ...); };
  Objective& f = problem.objective;
  arm_all(f.value, f.gradient, f.value_and_gradient, f.hessian.values, f.hessian.product);
  for (VectorFunction* g : {&problem.residuals, &problem.constraints})
    arm_all(g->values, g->jacobian, g->jacobian_product, g->hessian.values, g->hessian.product);
  arm_all(problem.preconditioner, problem.batch);
  for (Group& group : problem.groups) arm_all(group.formula);
  for (Manifolds::Family& family : problem.manifolds.families())
    arm_all(family.manifold.custom_retraction, family.manifold.custom_projection);
  if (problem.coarse && traps > 0)
    problem.coarse = make_recycled<const CoarseProblem>(
        CoarseProblem{with_traps(problem.coarse->problem, traps), problem.coarse->prolongation});
  return problem;
}

Options with_traps(Options options, int traps) {
  arm(options.monitor, traps);
  arm(options.log, traps);
  if (options.linear_solver) {
    arm(options.linear_solver->analyse, traps);
    arm(options.linear_solver->factorize, traps);
    arm(options.linear_solver->backsolve, traps);
  }
  return options;
}

}  // namespace cordon::capi
