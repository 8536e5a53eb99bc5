#include "methods/augmented/slack_rows.hpp"

namespace cordon {

SlackRows::SlackRows(Context& context)
    : context_(context),
      n_(context.problem.n),
      limits_(context.problem.bounds.followed_by(n_, context.evaluator.row_limits(), context.problem.rows())),
      values_(context.problem.rows()),
      product_(n_) {}

void SlackRows::multiply(View v, Span out) const {
  const Iterate& at = context_.iterate;
  if (!context_.first.constraint_product(at.point.x, at.derivatives, Transpose::no, v.first(n_), out))
    return fill(out, 0);
  add_scaled(out, -1, v.subspan(n_));
}

void SlackRows::add_transposed(View y, Span out) const {
  const Iterate& at = context_.iterate;
  add_scaled(out.subspan(n_), -1, y);
  if (context_.first.constraint_product(at.point.x, at.derivatives, Transpose::yes, y, product_))
    add_scaled(out.first(n_), 1, product_);
}

void SlackRows::add_normal_product(View weights, View v, Span out) const {
  multiply(v, values_);
  multiply_each(values_, weights);
  add_transposed(values_, out);
}

}  // namespace cordon
