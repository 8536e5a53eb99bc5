// Rules that size the trust region. Numbers refer to Yuan (2015).
#pragma once

#include <functional>

#include "globalization/model.hpp"

namespace cordon {

class RadiusRule : public Recyclable {
 public:
  virtual ~RadiusRule() = default;

  double radius() const { return radius_; }
  virtual void start(Model& model) { radius_ = model.first_radius(); }
  void start_from(double radius) { radius_ = radius; }
  // Called after the model has moved, if it does.
  virtual void resize(const Step& step, const Trial& trial) = 0;

 protected:
  double radius_ = 1;
};

// A length that the model derives from its current iterate.
using LocalLength = std::function<double()>;

// Grows after a good ratio, and after a poor one shrinks below the step, by interpolation.
class ClassicalRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override;
};

// Hei (2003), (2.10): the step's length times a function that rises smoothly with the ratio.
class HeiRadius final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override;
};

// Fan and Yuan (2001), (2.12): a multiple of a measure that vanishes at a solution, such as |g|.
class ProportionalRadius final : public RadiusRule {
 public:
  enum class Growth {
    after_long_step,
    after_good_ratio,  // and up to a cap: Fan (2006), as in Yuan (2015), (4.8)
  };

  explicit ProportionalRadius(LocalLength measure, Growth growth = Growth::after_long_step)
      : measure_(std::move(measure)), growth_(growth) {}
  void start(Model& model) override;
  void resize(const Step& step, const Trial& trial) override;

 private:
  LocalLength measure_;
  Growth growth_;
  double multiple_ = 1;
  double largest_multiple_ = kInfinity;
};

// Bastin, Malmedy, Mouffe, Toint and Tomanos (2010), (2.14): judges the new model, by how well it explains
// the step that led to it.
class RetrospectiveRadius final : public RadiusRule {
 public:
  struct Hindsight {
    double slope;      // of the new model along the step just taken
    double curvature;  // likewise
    double merit;
  };

  explicit RetrospectiveRadius(std::function<Hindsight()> look_back) : look_back_(std::move(look_back)) {}
  void resize(const Step& step, const Trial& trial) override;

 private:
  std::function<Hindsight()> look_back_;
};

// Zhang, Zhang and Liao (2002); Shi, Zhang and Shen (2007), Algorithm A: each iterate starts afresh from a
// length of its own, which each rejection shrinks by a fixed factor.
class AdaptiveRadius final : public RadiusRule {
 public:
  explicit AdaptiveRadius(LocalLength length) : length_(std::move(length)) {}
  void start(Model& model) override;
  void resize(const Step& step, const Trial& trial) override;

 private:
  LocalLength length_;
};

// Fixed factors, and a largest radius. The defaults are those of Shi, Zhang and Shen (2007), Algorithm 5.1.
class CappedRadius final : public RadiusRule {
 public:
  explicit CappedRadius(double first = 50, double largest = 100) : first_(first), largest_(largest) {}
  void start(Model& /*model*/) override { radius_ = first_; }
  void resize(const Step& step, const Trial& trial) override;

 private:
  double first_;
  double largest_;
};

// For steps whose multiplier is 1 / radius, after Nielsen (1999).
class DampingRule final : public RadiusRule {
 public:
  void resize(const Step& step, const Trial& trial) override;

 private:
  int rejections_ = 0;  // in a row
};

// Cartis, Gould and Toint (2011), for regularized models, whose weight is 1 / radius.
class RegularizationWeight final : public RadiusRule {
 public:
  explicit RegularizationWeight(double power) : power_(power) {}
  void resize(const Step& step, const Trial& trial) override;

 private:
  double power_;
};

}  // namespace cordon
