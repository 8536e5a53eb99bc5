#include "methods/several_costs/nash.hpp"

#include "globalization/trust_region_loop.hpp"
#include "methods/several_costs/balance.hpp"
#include "methods/several_costs/player.hpp"
#include "methods/shared/futile_steps.hpp"

namespace cordon {
namespace {

// It is its own radius rule, since the regions are the players'.
class GameModel final : public Model, public RadiusRule {
 public:
  explicit GameModel(Context& context)
      : context_(context),
        weights_(balance_costs(context)),
        products_(context.evaluator, context.first, ResidualCurvature::included),
        step_(context.problem.n) {
    List<Indices> owned(weights_.size());
    for (Index j = 0; j < context.problem.n; ++j) owned[context.problem.loss().players()[j]].push_back(j);
    for (Index i = 0; i < std::ssize(owned); ++i) {
      if (!owned[i].empty())
        players_.push_back(std::make_unique<Player>(context, i, weights_[i], std::move(owned[i])));
    }
    measure();
  }

  KktErrors errors() override {
    return {.cost = context_.iterate.point.cost, .stationarity = stationarity_, .merit = norm(slopes_)};
  }
  // The players judge their own steps, and allow for their own rounding.
  double merit() const override { return 0; }
  double first_radius() override {
    double largest = 0;
    for (const auto& player : players_) largest = std::max(largest, player->radius());
    return largest;
  }
  void resize(const Step& /*step*/, const Trial& /*trial*/) override { radius_ = first_radius(); }

  Step propose(double /*radius*/) override {
    Step joint;
    for (const auto& player : players_) joint.decrease += player->propose();
    gather_steps();
    joint.length = norm(step_);
    return is_void(context_, step_) || is_below_differences(context_, step_) ? Step{} : joint;
  }

  double try_step(double /*fraction*/) override {
    double gain = 0;
    for (const auto& player : players_) gain += player->try_alone();
    gather_steps();
    set_size(trial_.point.x, step_.size());
    context_.problem.bounds.move(context_.iterate.point.x, 1, step_, trial_.point.x);
    return gain > 0 && context_.evaluator.evaluate(trial_.point) ? gain : -kInfinity;
  }

  // Best replies overshoot when many players answer each other, and spiral when they oppose each other. Along
  // the step the slopes change almost linearly, which shows the share of it that would have left the least
  // merit.
  bool accept() override {
    // The merit need not fall along the step at all, and a shorter one would not mend that.
    constexpr double kFeltShare = 0.1;
    if (!context_.first.evaluate(trial_)) return false;
    swap(context_.iterate, trial_);
    last_slopes_ = slopes_;
    measure_slopes();
    combine(step_, 1, last_slopes_, -1, slopes_);
    for (const auto& player : players_) player->whiten(last_slopes_), player->whiten(step_);
    const double share = dot(last_slopes_, step_) / dot(step_, step_);
    const bool is_felt = norm(step_) >= kFeltShare * norm(last_slopes_);
    const double factor = !is_felt ? 2 : share > 0 ? std::clamp(share, 0.25, 2.0) : 1;
    for (const auto& player : players_) player->resize(factor);
    measure_gains();
    return true;
  }

  void reject() override {
    for (const auto& player : players_) player->resize(0.5);
  }

  bool refine() override {
    if (!context_.first.refine_differences(context_.iterate)) return false;
    measure();
    return true;
  }

 private:
  void gather_steps() {
    fill(step_, 0);
    for (const auto& player : players_) player->add_step(step_);
  }

  void measure_slopes() {
    Iterate& iterate = context_.iterate;
    iterate.residual_multipliers = weights_;
    iterate.linearization_error = 0;
    stationarity_ = context_.kkt.measure(iterate);
    assign(slopes_, context_.kkt.gradient());
    for (Index j = 0; j < std::ssize(slopes_); ++j) {
      if (context_.problem.bounds.blocks(j, iterate.point.x[j], slopes_[j])) slopes_[j] = 0;
    }
  }

  void measure() {
    measure_slopes();
    measure_gains();
  }

  // What the players could gain at a saddle counts in the certificate's gap.
  void measure_gains() {
    double gains = 0;
    for (const auto& player : players_) gains += player->survey(products_, stationarity_);
    context_.iterate.linearization_error = gains;
    if (gains > 0) stationarity_ = context_.kkt.measure(context_.iterate);
  }

  Context& context_;
  Vector weights_;
  HessianProducts products_;
  List<std::unique_ptr<Player>> players_;
  double stationarity_ = kInfinity;
  Vector slopes_;  // of each variable's own player, where no bound blocks them
  Vector last_slopes_;
  Vector step_;
  Iterate trial_;
};

}  // namespace

void find_nash_equilibrium(Context& context) {
  context.require_derivatives();
  context.description = "a region for each player";
  GameModel model(context);
  // One player who gains is enough.
  MonotoneAcceptance acceptance(0);
  run_trust_region(model, model, acceptance, context.progress);
}

}  // namespace cordon
