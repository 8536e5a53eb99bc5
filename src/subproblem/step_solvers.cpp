#include "subproblem/step_solvers.hpp"

#include "problem/status.hpp"
#include "subproblem/adaptive_step.hpp"
#include "subproblem/bunch_parlett_step.hpp"
#include "subproblem/plane_steps.hpp"

namespace cordon {

std::unique_ptr<Subproblem> make_step_solver(StepKind kind, double accuracy) {
  switch (kind) {
    case StepKind::automatic:
      return std::make_unique<AdaptiveStep>(accuracy);
    case StepKind::exact:
      return std::make_unique<ExactStep>(accuracy);
    case StepKind::cauchy:
      return std::make_unique<CauchyStep>();
    case StepKind::dogleg:
      return std::make_unique<PlaneStep>(PlaneStep::Path::dogleg);
    case StepKind::double_dogleg:
      return std::make_unique<PlaneStep>(PlaneStep::Path::double_dogleg);
    case StepKind::two_dimensional:
      return std::make_unique<PlaneStep>(PlaneStep::Path::whole_plane);
    case StepKind::steihaug:
      return std::make_unique<KrylovStep>(KrylovStep::AtBoundary::stop, accuracy);
    case StepKind::lanczos:
      return std::make_unique<KrylovStep>(KrylovStep::AtBoundary::go_on, accuracy);
    case StepKind::bunch_parlett:
      return std::make_unique<BunchParlettStep>(Pivoting::complete);
    case StepKind::rook:
      return std::make_unique<BunchParlettStep>(Pivoting::rook);
    case StepKind::shape_changing:
      break;
  }
  fail(Fault::unsupported,
       "the step \"shape_changing\" needs the curvature \"lbfgs\", \"lsr1\" or \"subspace\"");
}

}  // namespace cordon
