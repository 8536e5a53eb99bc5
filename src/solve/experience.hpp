#pragma once

#include "solve/method.hpp"
#include "solve/result.hpp"

namespace cordon {

// What a solve hands on to a warm one.
struct Experience {
  // Those in which it began. Revised ones fit only its end: carried on and revised again, they would shrink
  // without limit around a solution at zero.
  Scaling units;
  WarmStart multipliers;  // in the user's units; they also show the active set
  // The rest is in `units`, and of use only to this method.
  const Method* method = nullptr;
  double radius = 0;
  LearntMatrix matrix;

  Scaling last_units;  // for an analysis of the solution
};

// Those of the result's multipliers that are worth starting from.
WarmStart warm_start_from(const Result& result);

// Whether what a solve of the one has learnt has the same meaning for the other.
bool have_same_shape(const Problem& a, const Problem& b);
bool choose_same_parts(const Options& a, const Options& b);

}  // namespace cordon
