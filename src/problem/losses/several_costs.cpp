#include "problem/losses/several_costs.hpp"

#include <numeric>

namespace cordon {
namespace {

class SeveralCosts : public Loss {
 public:
  bool is_smooth() const final { return false; }
  double value(View costs) const final { return std::reduce(costs.begin(), costs.end()); }
  void slopes(View /*costs*/, Span out) const final { fill(out, 1); }
  bool is_least_at_zero() const final { return false; }
};

// In both classes, weights above 1 only make the tests stricter.
class ParetoLoss final : public SeveralCosts {
 public:
  std::string_view name() const override { return "pareto"; }
  Rivalry rivalry() const override { return Rivalry::objectives; }
  bool prefers(View a, View b) const override { return std::ranges::equal(a, b, std::less_equal()); }
  SubgradientError subgradient_error(View /*costs*/, View weights) const override {
    const double sum = value(weights);
    return {.outside = std::max({0.0, 1 - sum, -std::ranges::min(weights) / std::max(1.0, sum)})};
  }
};

class GameLoss final : public SeveralCosts {
 public:
  explicit GameLoss(Indices players) : players_(std::move(players)) {}

  std::string_view name() const override { return "game"; }
  Rivalry rivalry() const override { return Rivalry::players; }
  std::span<const Index> players() const override { return players_; }
  // All may fare better at a point that is further from an equilibrium.
  bool prefers(View /*a*/, View /*b*/) const override { return false; }
  SubgradientError subgradient_error(View /*costs*/, View weights) const override {
    return {.outside = std::max(0.0, 1 - std::ranges::min(weights))};
  }

 private:
  Indices players_;
};

}  // namespace

std::shared_ptr<const Loss> make_pareto_loss() { return make_recycled<ParetoLoss>(); }
std::shared_ptr<const Loss> make_game_loss(Indices players) {
  return make_recycled<GameLoss>(std::move(players));
}

}  // namespace cordon
