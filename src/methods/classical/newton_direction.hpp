#pragma once

#include "curvature/curvature.hpp"
#include "methods/classical/direction_rule.hpp"

namespace cordon {

// A way to make a heading of a Hessian that need not be positive definite.
class HessianRemedy {
 public:
  virtual ~HessianRemedy() = default;

  virtual Heading solve(const SymmetricMatrix& hessian, View gradient, Span direction) = 0;
  // Writes a direction of negative curvature, if the remedy uses those and finds one.
  virtual bool find_negative_curvature(const SymmetricMatrix& /*hessian*/, Span /*direction*/) {
    return false;
  }

 protected:
  // Turns d so that it does not climb, and measures its curvature.
  Bend bend_along(const SymmetricMatrix& hessian, View gradient, Span d, double power);
  // The heading along the direction in d alone. It is moved elsewhere, and leaves zeros.
  Heading follow(const SymmetricMatrix& hessian, View gradient, Span d);

 private:
  friend class NewtonDirection;

  Vector bend_;
  Vector product_;
};

// Directions from a stored Hessian, exact or approximate, on the variables that are not held.
class NewtonDirection final : public DirectionRule {
 public:
  NewtonDirection(Curvature& curvature, HessianRemedy& remedy) : curvature_(curvature), remedy_(remedy) {}

  Heading propose(const Position& position, Span direction) override;
  void learn(const Move& move) override;
  bool restart() override;
  bool finds_way_down(const Position& position, double threshold) override;

  // As of the last proposal.
  const SymmetricMatrix& hessian() const { return *hessian_; }

 private:
  enum class Next { newton, gradient, way_down };

  void evaluate(const Position& position);

  Curvature& curvature_;
  HessianRemedy& remedy_;
  Next next_ = Next::newton;
  bool has_moved_ = false;
  const SymmetricMatrix* hessian_ = nullptr;
  SymmetricMatrix on_face_;
  Vector way_down_;
};

}  // namespace cordon
