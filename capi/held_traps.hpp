// A host may have armed floating-point traps, as gfortran's -ffpe-trap does. The library computes with NaN
// and infinity on purpose, so it holds them while it works, and arms them again for the host's callbacks.
#pragma once

#include <cfenv>

#include "platform/system.hpp"
#include "problem/problem.hpp"
#include "solve/options.hpp"

namespace cordon::capi {

// Touches nothing unless a trap is armed.
class HeldTraps {
 public:
  HeldTraps() : is_holding_(armed_traps() != 0) {
    if (is_holding_) std::feholdexcept(&environment_);
  }
  ~HeldTraps() {
    if (is_holding_) std::fesetenv(&environment_);
  }
  HeldTraps(const HeldTraps&) = delete;
  HeldTraps& operator=(const HeldTraps&) = delete;

 private:
  bool is_holding_;
  std::fenv_t environment_;
};

// Copies whose callbacks run with these traps armed.
Problem with_traps(Problem problem, int traps);
Options with_traps(Options options, int traps);

}  // namespace cordon::capi
