// The solvers of the subproblem, by kind.
#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "subproblem/subproblem.hpp"

namespace cordon {

enum class StepKind {
  automatic,
  exact,
  cauchy,
  dogleg,
  double_dogleg,
  two_dimensional,
  steihaug,
  lanczos,
  bunch_parlett,
  rook,
  shape_changing,  // for compact matrices only; see CompactStep
};

inline constexpr auto kStepNames =
    std::to_array<std::string_view>({"auto", "exact", "cauchy", "dogleg", "double_dogleg", "two_dimensional",
                                     "steihaug", "lanczos", "bunch_parlett", "rook", "shape_changing"});

constexpr bool takes_preconditioner(StepKind kind) {
  return kind == StepKind::automatic || kind == StepKind::steihaug || kind == StepKind::lanczos;
}

constexpr bool takes_regularization(StepKind kind) {
  return kind != StepKind::dogleg && kind != StepKind::double_dogleg && kind != StepKind::steihaug &&
         kind != StepKind::shape_changing;
}

// A solver for any Hessian, without scales or shifts.
std::unique_ptr<Subproblem> make_step_solver(StepKind kind, double accuracy);

}  // namespace cordon
