// Directions made of gradients alone. Numbers refer to Sun and Yuan (2006).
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

enum class SpectralStep {
  longer,   // (3.1.30)
  shorter,  // (3.1.29)
};

// Algorithms 3.1.8 and 3.1.9: the length of the step is the inverse of the curvature along the last one.
class BarzilaiBorwein final : public DirectionRule {
 public:
  explicit BarzilaiBorwein(SpectralStep kind) : kind_(kind) {}

  Heading propose(const Position& position, Span direction) override {
    assign_scaled(direction, -1, position.gradient);
    return {.first_length = length_};
  }
  void learn(const Move& move) override;

 private:
  SpectralStep kind_;
  double length_ = 0;
};

enum class Conjugacy { polak_ribiere, fletcher_reeves, hestenes_stiefel, dixon, dai_yuan, beale };

enum class RestartRule {
  powell,    // every n steps, and when successive gradients are far from orthogonal, (4.2.41)
  periodic,  // Algorithm 4.2.2
  never,     // but for a direction that does not descend
};

// (4.2.15), in the metric of the user's preconditioner, as in (4.2.54).
class ConjugateGradients final : public DirectionRule {
 public:
  ConjugateGradients(Context& context, Conjugacy conjugacy, RestartRule restarts);

  Heading propose(const Position& position, Span direction) override;
  void learn(const Move& move) override;
  bool restart() override;

 private:
  bool is_restart_due(double size, double overlap) const;
  double weight_of_step(double size, double overlap) const;
  void add_beale_term(View gradient, double size, bool is_due, Span direction);

  Context& context_;
  Conjugacy conjugacy_;
  RestartRule restarts_;
  Index steps_ = 0;  // since the last restart
  Indices held_;
  Vector preconditioned_;
  double last_size_ = 0;  // of the gradient, squared, in the metric
  Move last_{};
  Vector step_;
  Vector change_;
  // The step with which Beale's cycle began, and its change of the gradient.
  Vector first_step_;
  Vector first_change_;
};

}  // namespace cordon
