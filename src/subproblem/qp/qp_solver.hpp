#pragma once

#include <array>
#include <string_view>

#include "subproblem/qp/active_set.hpp"
#include "subproblem/qp/dual_active_set.hpp"
#include "subproblem/qp/equality_qp.hpp"

namespace cordon {

enum class QpMethod { automatic, active_set, goldfarb_idnani, interior, elimination, null_space, kkt };

inline constexpr auto kQpMethodNames = std::to_array<std::string_view>(
    {"auto", "active_set", "goldfarb_idnani", "interior", "elimination", "null_space", "kkt"});

// Any method for a quadratic program, by kind.
class QpSolver {
 public:
  // Throws if the method cannot take the program. `solution` is also the start, for a method that has one.
  QpStatus solve(const QuadraticProgram& program, QpMethod method, QpSolution& solution);

 private:
  ActiveSetSolver primal_;
  DualActiveSetSolver dual_;
  EqualityQpSolver equalities_;
};

}  // namespace cordon
