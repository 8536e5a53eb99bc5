// Residuals that are costs of their own. Their sum is only for the record, and their multipliers are weights.
#pragma once

#include "problem/losses/loss.hpp"

namespace cordon {

// A point is Pareto-critical if some mean of the costs is stationary there.
std::shared_ptr<const Loss> make_pareto_loss();
// Variable j belongs to the player whose cost is residual players[j].
std::shared_ptr<const Loss> make_game_loss(Indices players);

}  // namespace cordon
