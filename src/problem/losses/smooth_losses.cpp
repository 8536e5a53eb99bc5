// Least squares, and the robust losses that agree with it near zero: the sum of scale^2 rho(r_i / scale).
#include <array>

#include "problem/losses/loss.hpp"

namespace cordon {
namespace {

class Squares final : public Loss {
 public:
  std::string_view name() const override { return "squares"; }
  bool is_smooth() const override { return true; }
  double value(View residuals) const override { return dot(residuals, residuals) / 2; }
  void slopes(View residuals, Span out) const override { copy(residuals, out); }
  void curvatures(View /*residuals*/, Span out) const override { fill(out, 1); }
};

// Each shape gives rho(t), rho'(t) / t and rho''(t).
struct Huber {
  static constexpr std::string_view kName = "huber";
  static double value(double t) { return std::abs(t) <= 1 ? t * t / 2 : std::abs(t) - 0.5; }
  static double weight(double t) { return 1 / std::max(1.0, std::abs(t)); }
  static double curvature(double t) { return std::abs(t) <= 1 ? 1 : 0; }
};

struct SoftL1 {
  static constexpr std::string_view kName = "soft_l1";
  static double value(double t) { return t * t / (std::sqrt(1 + t * t) + 1); }
  static double weight(double t) { return 1 / std::sqrt(1 + t * t); }
  static double curvature(double t) { return weight(t) / (1 + t * t); }
};

struct Cauchy {
  static constexpr std::string_view kName = "cauchy";
  static double value(double t) { return std::log1p(t * t) / 2; }
  static double weight(double t) { return 1 / (1 + t * t); }
  static double curvature(double t) { return weight(t) * (2 * weight(t) - 1); }
};

struct Arctan {
  static constexpr std::string_view kName = "arctan";
  static double value(double t) { return std::atan(t * t) / 2; }
  static double weight(double t) { return 1 / (1 + square(t * t)); }
  static double curvature(double t) { return weight(t) * (4 * weight(t) - 3); }
};

struct Tukey {
  static constexpr std::string_view kName = "tukey";
  static double value(double t) {
    const double u = std::min(1.0, t * t);
    return u * (3 - 3 * u + u * u) / 6;
  }
  static double weight(double t) { return square(std::max(0.0, 1 - t * t)); }
  static double curvature(double t) { return std::abs(t) < 1 ? (1 - t * t) * (1 - 5 * t * t) : 0; }
};

template <class Shape>
class Robust final : public Loss {
 public:
  explicit Robust(double scale) : scale_(scale) {}

  std::string_view name() const override { return Shape::kName; }
  bool is_smooth() const override { return true; }
  double value(View residuals) const override {
    double sum = 0;
    for (const double r : residuals) sum += Shape::value(r / scale_);
    return sum * scale_ * scale_;
  }
  void slopes(View residuals, Span out) const override {
    std::ranges::transform(residuals, out.begin(), [&](double r) { return r * Shape::weight(r / scale_); });
  }
  void curvatures(View residuals, Span out) const override {
    std::ranges::transform(residuals, out.begin(), [&](double r) { return Shape::curvature(r / scale_); });
  }
  void reweight(View residuals, Span out) const override {
    std::ranges::transform(residuals, out.begin(), [&](double r) { return Shape::weight(r / scale_); });
  }

  std::shared_ptr<const Loss> in_unit(double unit) const override {
    return make_recycled<Robust>(scale_ / unit);
  }

 private:
  double scale_;
};

template <class Shape>
constexpr NamedLoss robust() {
  return {Shape::kName,
          [](double scale) -> std::shared_ptr<const Loss> { return make_recycled<Robust<Shape>>(scale); }};
}

constexpr std::array kSmoothLosses{NamedLoss{"squares", [](double) { return std::shared_ptr<const Loss>(); }},
                                   robust<Huber>(),
                                   robust<SoftL1>(),
                                   robust<Cauchy>(),
                                   robust<Arctan>(),
                                   robust<Tukey>()};

}  // namespace

const Loss& squares_loss() {
  static const Squares loss;
  return loss;
}

std::span<const NamedLoss> smooth_losses() { return kSmoothLosses; }

}  // namespace cordon
