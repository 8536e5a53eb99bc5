// The sentences that explain a verdict.
#pragma once

#include "solve/verdict.hpp"

namespace cordon {

// For a stall at the iterate: names a variable along which the given derivatives disagree with differences.
// Empty if none does.
String blame_derivatives(Context& context);

// This calls no callback.
String explain(const Context& context, const Verdict& verdict);

// "constraint 2" or "linear constraint 0"
String name_of_row(Index i, Index nonlinear_rows);

}  // namespace cordon
