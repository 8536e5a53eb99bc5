// The nonsmooth losses that have names. Each convex one is h(r) = max of w'r over a convex set of w, so w is
// a subgradient when it lies in that set and attains the maximum.
#include "problem/losses/nonsmooth_losses.hpp"

#include <array>

#include "problem/status.hpp"

namespace cordon {
namespace {

// `outside` is the distance of the multipliers from the set, relative to its size.
SubgradientError error_of_support(const Loss& loss, View residuals, View multipliers, double outside) {
  return {std::abs(loss.value(residuals) - dot(multipliers, residuals)), std::max(0.0, outside)};
}

// scale * max r_i, or scale * max |r_i|.
class LargestResidual final : public PolyhedralLoss {
 public:
  enum class By { value, magnitude };

  LargestResidual(std::string_view name, By by, double scale)
      : PolyhedralLoss(name), by_(by), scale_(scale) {}

  double value(View residuals) const override {
    return scale_ * (by_ == By::magnitude ? max_norm(residuals) : std::ranges::max(residuals));
  }

  void slopes(View residuals, Span out) const override {
    const auto largest = std::ranges::max_element(residuals, {}, [&](double r) { return height(r); });
    fill(out, 0);
    out[largest - residuals.begin()] = by_ == By::magnitude && *largest < 0 ? -scale_ : scale_;
  }

  bool is_least_at_zero() const override { return by_ == By::magnitude; }

  // The set is the 1-norm ball for magnitudes, and the simplex for values.
  SubgradientError subgradient_error(View residuals, View multipliers) const override {
    double sum = 0;
    double size = 0;
    for (const double w : multipliers) {
      sum += w / scale_;
      size += std::abs(w) / scale_;
    }
    const double outside = by_ == By::magnitude ? size - 1 : std::max(size - 1, 1 - sum);
    return error_of_support(*this, residuals, multipliers, outside);
  }

  Planes planes(Index residual_count) const override {
    const Index sides = by_ == By::magnitude ? 2 : 1;
    Coordinates entries;
    for (Index k = 0; k < sides * residual_count; ++k) entries.add(k, k / sides);
    Indices slots;
    SparseMatrix normals(compress(entries.size(), residual_count, entries, slots));
    for (Index k = 0; k < entries.size(); ++k) normals.values()[slots[k]] = k % sides == 0 ? scale_ : -scale_;
    return {Matrix(std::move(normals)), Vector(entries.size())};
  }

 private:
  double height(double residual) const { return by_ == By::magnitude ? std::abs(residual) : residual; }

  By by_;
  double scale_;
};

// The sum of |r_i|^power, for a power below 1. Its slope at zero is infinite.
class Bridge final : public SeparableLoss {
 public:
  explicit Bridge(double power) : SeparableLoss("bridge"), power_(power) {}

  bool is_convex() const override { return false; }
  double degree() const override { return power_; }

  Taylor phi(double magnitude) const override {
    const double value = std::pow(magnitude, power_);
    const double slope = power_ * value / magnitude;
    return {value, slope, (power_ - 1) * slope / magnitude};
  }

  double value(View residuals) const override {
    double sum = 0;
    for (const double r : residuals) sum += std::pow(std::abs(r), power_);
    return sum;
  }

  // At zero every multiplier is a subgradient, so each must either match its slope or have a vanishing
  // residual.
  SubgradientError subgradient_error(View residuals, View multipliers) const override {
    double worst = 0;
    for (std::size_t i = 0; i < residuals.size(); ++i) {
      const double magnitude = std::abs(residuals[i]);
      if (magnitude <= worst) continue;
      const double mismatch = std::abs(multipliers[i] - std::copysign(phi(magnitude).slope, residuals[i]));
      worst = std::max(worst, std::min(magnitude, mismatch));
    }
    return {.outside = worst};
  }

 private:
  double power_;
};

using SharedLoss = std::shared_ptr<const Loss>;

SharedLoss make_l1(double scale) { return make_recycled<KinkedSum>("l1", 0, scale); }

SharedLoss make_l2(double scale) { return make_recycled<EuclideanLoss>(scale); }

SharedLoss make_linf(double scale) {
  return make_recycled<LargestResidual>("linf", LargestResidual::By::magnitude, scale);
}

SharedLoss make_max(double scale) {
  return make_recycled<LargestResidual>("max", LargestResidual::By::value, scale);
}

SharedLoss make_hinge(double scale) { return make_recycled<KinkedSum>("hinge", scale / 2, scale / 2); }

SharedLoss make_quantile(double level) {
  if (level >= 1) {
    fail(Fault::argument, "scale = ", level,
         " is the level of the loss \"quantile\", and must lie strictly between 0 and 1; 0.5 is the median");
  }
  return make_recycled<KinkedSum>("quantile", level - 0.5, 0.5);
}

SharedLoss make_bridge(double power) {
  if (power >= 1) {
    fail(Fault::argument, "scale = ", power,
         " is the power of the loss \"bridge\", and must lie strictly between 0 and 1; for 1 use \"l1\"");
  }
  return make_recycled<Bridge>(power);
}

constexpr auto kNonsmoothLosses = std::to_array<NamedLoss>({{"l1", make_l1},
                                                            {"l2", make_l2},
                                                            {"linf", make_linf},
                                                            {"max", make_max},
                                                            {"quantile", make_quantile},
                                                            {"hinge", make_hinge},
                                                            {"bridge", make_bridge}});

}  // namespace

std::span<const NamedLoss> nonsmooth_losses() { return kNonsmoothLosses; }

void SeparableLoss::slopes(View residuals, Span out) const {
  std::ranges::transform(residuals, out.begin(), [&](double r) {
    return tilt() + (r == 0 ? 0 : std::copysign(phi(std::abs(r)).slope, r));
  });
}

double KinkedSum::value(View residuals) const {
  double sum = 0;
  for (const double r : residuals) sum += tilt_ * r + weight_ * std::abs(r);
  return sum;
}

SubgradientError KinkedSum::subgradient_error(View residuals, View multipliers) const {
  const auto [least, most] = std::ranges::minmax(multipliers);
  return error_of_support(*this, residuals, multipliers, std::max(tilt_ - least, most - tilt_) / weight_ - 1);
}

void EuclideanLoss::slopes(View residuals, Span out) const {
  copy(residuals, out);
  normalize(out);
  assign_scaled(out, scale_, out);
}

SubgradientError EuclideanLoss::subgradient_error(View residuals, View multipliers) const {
  return error_of_support(*this, residuals, multipliers, norm(multipliers) / scale_ - 1);
}

void Planes::evaluate(View residuals, Span heights) const {
  normals.apply(residuals, heights);
  add_scaled(heights, 1, offsets);
}

}  // namespace cordon
