#pragma once

#include "problem/problem.hpp"

namespace cordon {

// The problem that methods see: its groups have become callbacks, and its patterns suit its manifolds. It
// serves one solve at a time. Empty if the problem is ordinary as it stands. Throws if its parts do not fit
// together.
std::optional<Problem> make_ordinary(const Problem& problem, Index threads);

// "; the group ..., at block ..., has no finite value", for the last point that had none. May be empty.
String blame_groups(const Problem& problem);

}  // namespace cordon
