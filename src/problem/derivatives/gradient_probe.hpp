#pragma once

#include "problem/derivatives/first_derivatives.hpp"

namespace cordon {

// The change in the Lagrangian's gradient between an iterate and points near it, for fixed weights.
class GradientProbe {
 public:
  GradientProbe(Evaluator& evaluator, FirstDerivatives& first)
      : evaluator_(evaluator), problem_(evaluator.problem()), first_(first) {}

  bool centre_on(const Iterate& iterate, const Weights& weights);
  // The point to probe. It is at the centre until the caller moves it, and again after each probe.
  Span position() { return point_.x; }
  bool probe(Span change);
  // The same, but the weights of the residuals follow a smooth loss to the new point.
  bool probe_with_own_slopes(Span change);

  // The step, relative to the size of x, that balances truncation against the error of the gradient.
  double relative_step() const;
  // An estimate of the Hessian times v, from one gradient, or from two when bounds block both v and -v.
  bool product(View v, Span out);

 private:
  Evaluator& evaluator_;
  const Problem& problem_;
  FirstDerivatives& first_;
  View centre_;
  Weights weights_;
  Vector central_gradient_;
  Vector change_;
  Vector slopes_;
  Point point_;
  Derivatives derivatives_;
};

}  // namespace cordon
