// Line-search methods for a smooth cost f + h(r) differ only in their direction rule.
#pragma once

#include "globalization/line_search.hpp"
#include "methods/context.hpp"

namespace cordon {

// Where a direction is wanted. Bounds hold some variables (Bertsekas 1982): a rule should solve for the
// others alone, as what it writes for a held one is overwritten. Any positive definite metric then gives
// descent.
struct Position {
  const Iterate& iterate;
  View gradient;                // of the whole cost; zero for held variables
  std::span<const Index> held;  // ascending
};

// A second direction d, which bends the path to x + t s + t^power d.
struct Bend {
  View direction;
  double power = 1;
  double curvature = 0;  // d'Gd
};

struct Heading {
  // The multiple of the direction to try first. Zero, for a direction of no natural length, has it guessed
  // from the last decrease.
  double first_length = 1;
  Bend bend;
};

// A step that was taken. The iterate is at its end.
struct Move {
  View step;
  Span change;  // of the gradient; a rule may overwrite it
  double length;
  double decrease;
  double old_slope;  // along the step
  double new_slope;
};

class DirectionRule {
 public:
  virtual ~DirectionRule() = default;

  // Writes the direction. One that does not descend counts as a failed search.
  virtual Heading propose(const Position& position, Span direction) = 0;
  virtual void learn(const Move& /*move*/) {}
  // Called after a failed search. True if the next direction will be a different one.
  virtual bool restart() { return false; }
  // Called at a stationary point. True if the next heading will follow a curvature below -threshold.
  virtual bool finds_way_down(const Position& /*position*/, double /*threshold*/) { return false; }
};

// Applies the user's estimate of the inverse Hessian at the iterate, or else the identity.
void precondition(Context& context, View v, Span out);

// Searches along the rule's directions, projected onto the bounds.
void minimize_along(Context& context, DirectionRule& directions, const StepRuleSettings& step_rule);

}  // namespace cordon
