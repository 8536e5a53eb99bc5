// Cordon for C++20: a header-only layer over the C ABI, whose calls cordon.h documents.
//
//   const auto rosenbrock = [](auto x) { return 100 * pow(x[1] - x[0] * x[0], 2) + pow(1 - x[0], 2); };
//   const cordon::Result result = cordon::minimize<2>(rosenbrock, {-1.2, 1});  // with exact derivatives
//
// Objects own their handles and their callbacks. The sizes of arrays are checked, and an error is thrown as
// cordon::Error. Whatever a callback throws reaches the caller as it was thrown.
#pragma once

#if __cplusplus < 202002L
#error "cordon.hpp needs C++20: compile with -std=c++20, or include cordon.h"
#endif

#include "cpp/factor.hpp"
#include "cpp/one_dimension.hpp"
#include "cpp/problem.hpp"
#include "cpp/quadratic_program.hpp"
#include "cpp/solver.hpp"
#include "cpp/subproblem.hpp"
