// Penalty methods minimize a sequence of functions that have no constraints but the bounds.
#pragma once

#include <exception>
#include <optional>

#include "methods/context.hpp"
#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {

class PenaltyFunction {
 public:
  virtual ~PenaltyFunction() = default;

  // Moves the iterate to a minimizer of the function as it now is, or far downhill if it has none.
  virtual void minimize() = 0;
  // Passes to the next function of the sequence, from a minimizer of this one.
  virtual void tighten() { raise_weight(); }
  virtual void raise_weight() { weight_ *= kGrowth; }
  // Roughly the inverse of the distance of the minimizer from a solution.
  virtual double sharpness() const { return weight_; }

 protected:
  static constexpr double kGrowth = 10;

  explicit PenaltyFunction(double weight) : weight_(weight) {}

  double weight_;  // sigma
};

// Sun and Yuan (2006), Algorithms 10.2.3, 10.3.3, 10.3.5, 10.4.1 and 10.6.4. One function is one iteration.
void run_penalty_loop(Context& context, PenaltyFunction& penalty);

// For the minimization of one function.
Machinery::Settings inner_settings(const Context& context);

// A smooth function is posed as a problem of its own, so that any unconstrained method can minimize it.
class SmoothPenalty : public PenaltyFunction {
 public:
  void minimize() override;

 protected:
  SmoothPenalty(Context& context, double weight, bool has_hessian);

  // These describe the function at probe_, which has its values, and for the last two its derivatives. NaN,
  // and false, mean that it is undefined.
  virtual double value() = 0;
  virtual bool gradient(Span out) = 0;
  virtual bool hessian(Span /*by_columns*/) { return false; }
  // Runs an unconstrained method.
  virtual void descend(Context& inner);

  bool probe_derivatives() { return probe_.has_derivatives || context_.first.evaluate(probe_); }

  Context& context_;
  Iterate probe_;
  Vector extra_;  // variables that the function has besides x

 private:
  template <class Body>
  int call_at(View variables, Body body);
  bool move_probe(View variables);
  Problem pose();

  bool has_hessian_;
  std::exception_ptr pending_;
};

}  // namespace cordon
