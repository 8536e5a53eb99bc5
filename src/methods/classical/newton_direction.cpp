#include "methods/classical/newton_direction.hpp"

#include <utility>

namespace cordon {

Bend HessianRemedy::bend_along(const SymmetricMatrix& hessian, View gradient, Span d, double power) {
  if (dot(gradient, d) > 0) scale(d, -1);
  product_.resize(d.size());
  return {d, power, hessian.curvature_along(d, product_)};
}

Heading HessianRemedy::follow(const SymmetricMatrix& hessian, View gradient, Span d) {
  bend_.assign(d.begin(), d.end());
  fill(d, 0);
  normalize(bend_);
  return {.bend = bend_along(hessian, gradient, bend_, 1)};
}

// Held variables are cut loose from the rest, with a positive diagonal of the matrix's own size.
void NewtonDirection::evaluate(const Position& position) {
  hessian_ = curvature_.hessian_at(position.iterate).entries();
  if (position.held.empty()) return;
  on_face_ = *hessian_;
  hessian_ = &on_face_;
  const Span values = on_face_.values();
  const auto is_held = [&](Index j) { return std::ranges::binary_search(position.held, j); };
  double largest = 0;
  on_face_.for_each([&](Index i, Index j, Index slot) {
    if (is_held(i) || is_held(j)) values[slot] = 0;
    largest = std::max(largest, std::abs(values[slot]));
  });
  for (const Index j : position.held) values[on_face_.diagonal_slot(j)] = largest > 0 ? largest : 1;
}

Heading NewtonDirection::propose(const Position& position, Span direction) {
  if (next_ == Next::gradient) {
    assign_scaled(direction, -1, position.gradient);
    return {.first_length = 0};
  }
  if (next_ == Next::way_down) {
    copy(way_down_, direction);
    return remedy_.follow(*hessian_, position.gradient, direction);
  }
  evaluate(position);
  Heading heading = remedy_.solve(*hessian_, position.gradient, direction);
  if (curvature_.learns() && !has_moved_) heading.first_length = 0;
  return heading;
}

void NewtonDirection::learn(const Move& move) {
  curvature_.learn({move.step, move.change});
  next_ = Next::newton;
  has_moved_ = true;
}

// One step along the gradient gets past a point where the Hessian is singular, undefined or misleading.
bool NewtonDirection::restart() { return std::exchange(next_, Next::gradient) == Next::newton; }

bool NewtonDirection::finds_way_down(const Position& position, double threshold) {
  if (!curvature_.is_exact()) return false;
  evaluate(position);
  way_down_.resize(position.gradient.size());
  if (!remedy_.find_negative_curvature(*hessian_, way_down_)) return false;
  normalize(way_down_);
  if (!(remedy_.bend_along(*hessian_, position.gradient, way_down_, 1).curvature < -threshold)) return false;
  next_ = Next::way_down;
  return true;
}

}  // namespace cordon
