#pragma once

#include "methods/context.hpp"

namespace cordon {

// The rows as equations c(x) - s = 0 in w = (x, s), where the slacks s keep to the rows' limits. Their
// Jacobian at the context's iterate is A = [J, -I]. An undefined product counts as zero.
class SlackRows {
 public:
  explicit SlackRows(Context& context);

  Index size() const { return n_ + std::ssize(values_); }  // of w
  const Box& limits() const { return limits_; }            // likewise

  void multiply(View v, Span out) const;
  // out += A'y
  void add_transposed(View y, Span out) const;
  // out += A' diag(weights) A v
  void add_normal_product(View weights, View v, Span out) const;

 private:
  Context& context_;
  Index n_;
  Box limits_;
  mutable Vector values_;
  mutable Vector product_;
};

}  // namespace cordon
