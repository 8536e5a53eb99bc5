// The losses that have kinks. Each class shows the structure that a subproblem can use.
#pragma once

#include "problem/losses/loss.hpp"
#include "problem/problem.hpp"

namespace cordon {

class NonsmoothLoss : public Loss {
 public:
  // The name must be a string literal.
  explicit NonsmoothLoss(std::string_view name) : name_(name) {}
  std::string_view name() const final { return name_; }
  bool is_smooth() const final { return false; }

 private:
  std::string_view name_;
};

// A function of one real at a point.
struct Taylor {
  double value;
  double slope;
  double curvature;
};

// The sum of tilt * r_i + phi(|r_i|), for a phi that rises from zero and is smooth beyond it.
class SeparableLoss : public NonsmoothLoss {
 public:
  using NonsmoothLoss::NonsmoothLoss;
  virtual double tilt() const { return 0; }
  virtual Taylor phi(double magnitude) const = 0;
  void slopes(View residuals, Span out) const final;
};

// With phi(t) = weight * t, and |tilt| <= weight: l1, quantile and hinge.
class KinkedSum final : public SeparableLoss {
 public:
  KinkedSum(std::string_view name, double tilt, double weight)
      : SeparableLoss(name), tilt_(tilt), weight_(weight) {}

  double weight() const { return weight_; }
  double tilt() const override { return tilt_; }
  Taylor phi(double magnitude) const override { return {weight_ * magnitude, weight_, 0}; }

  double value(View residuals) const override;
  SubgradientError subgradient_error(View residuals, View multipliers) const override;

 private:
  double tilt_;
  double weight_;
};

// The planes u_k'r + offsets[k], where u_k is row k of `normals`.
struct Planes {
  Matrix normals;
  Vector offsets;

  Index size() const { return std::ssize(offsets); }
  void evaluate(View residuals, Span heights) const;
};

// The highest of finitely many planes: Yuan (1994), (5.9).
class PolyhedralLoss : public NonsmoothLoss {
 public:
  using NonsmoothLoss::NonsmoothLoss;
  virtual Planes planes(Index residual_count) const = 0;
};

// scale * |r|, in the Euclidean norm.
class EuclideanLoss final : public NonsmoothLoss {
 public:
  explicit EuclideanLoss(double scale) : NonsmoothLoss("l2"), scale_(scale) {}

  double scale() const { return scale_; }

  double value(View residuals) const override { return scale_ * norm(residuals); }
  void slopes(View residuals, Span out) const override;
  SubgradientError subgradient_error(View residuals, View multipliers) const override;

 private:
  double scale_;
};

// The losses that users define.
std::shared_ptr<const Loss> make_polyhedral_loss(Planes planes);
std::shared_ptr<const Loss> make_convex_loss(ArrayFunction value, ArrayFunction subgradient);

}  // namespace cordon
