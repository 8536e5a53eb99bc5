#pragma once

#include <memory>
#include <string_view>

#include "linalg/vector.hpp"

namespace cordon {

// How far multipliers w are from being a subgradient of a loss at r.
struct SubgradientError {
  double gap = 0;      // by which the plane of w lies below the loss at r, in the units of the cost
  double outside = 0;  // the relative distance of w from all subgradients, anywhere
  double value = 0;    // of the loss, whose rounding the gap carries
};

// Whether the residuals are costs of their own: objectives that all count, or those of the players in a game.
enum class Rivalry { none, objectives, players };

// The function h that turns residuals into a cost. A loss is immutable, so solves may share it.
class Loss {
 public:
  virtual ~Loss() = default;

  virtual std::string_view name() const = 0;
  virtual bool is_smooth() const = 0;
  virtual double value(View residuals) const = 0;
  // The gradient of h, or one subgradient.
  virtual void slopes(View residuals, Span out) const = 0;
  // For a smooth loss, which is a sum of terms: the second derivative of each term.
  virtual void curvatures(View /*residuals*/, Span out) const { fill(out, 0); }
  // For a smooth loss: each slope over its residual, which is the weight of iteratively reweighted least
  // squares.
  virtual void reweight(View /*residuals*/, Span out) const { fill(out, 1); }
  // False if terms take several residuals, so that `curvatures` only bounds the Hessian from above.
  virtual bool is_separable() const { return true; }
  // For a nonsmooth loss.
  virtual SubgradientError subgradient_error(View /*residuals*/, View /*multipliers*/) const { return {}; }
  // Whether h is known to be least at r = 0, where it vanishes.
  virtual bool is_least_at_zero() const { return true; }
  // False if only the method that made the multipliers can tell, through Iterate::linearization_error.
  virtual bool knows_subgradient_gap() const { return true; }
  virtual bool is_convex() const { return true; }

  virtual Rivalry rivalry() const { return Rivalry::none; }
  bool has_kinks() const { return !is_smooth() && rivalry() == Rivalry::none; }
  // Whether residuals a are the better ones, given that they have the lower cost.
  virtual bool prefers(View /*a*/, View /*b*/) const { return true; }
  // In a game, the residual that is the cost of each variable's player.
  virtual std::span<const Index> players() const { return {}; }

  // The loss of residuals that are measured in this unit: r -> h(unit r) / unit^degree. Null if that is h.
  virtual std::shared_ptr<const Loss> in_unit(double /*unit*/) const { return nullptr; }
  virtual double degree() const { return is_smooth() ? 2 : 1; }
};

// Half the sum of squares.
const Loss& squares_loss();

// Null stands for squares. Throws for an unknown name or a scale that the loss cannot take.
std::shared_ptr<const Loss> make_loss(std::string_view name, double scale);

// One row of the table behind make_loss.
struct NamedLoss {
  std::string_view name;
  std::shared_ptr<const Loss> (*make)(double scale);
};

std::span<const NamedLoss> smooth_losses();
std::span<const NamedLoss> nonsmooth_losses();

}  // namespace cordon
