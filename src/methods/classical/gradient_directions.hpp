// Directions along the negative gradient. Numbers refer to Sun and Yuan (2006).
#pragma once

#include "methods/classical/direction_rule.hpp"

namespace cordon {

// Algorithm 3.1.1.
class SteepestDescent final : public DirectionRule {
 public:
  Heading propose(const Position& position, Span direction) override {
    assign_scaled(direction, -1, position.gradient);
    return {.first_length = 0};
  }
};

}  // namespace cordon
