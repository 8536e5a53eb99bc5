#include "curvature/compact_secant.hpp"

#include <array>

namespace cordon {

CompactSecant::CompactSecant(Index n, Index columns, SecantFormula formula)
    : matrix_(n, columns), formula_(std::move(formula)) {
  matrix_.is_definite = formula_.keeps_definite;
  product_.reserve(n);
  for (Vector* coefficients : {&bs_, &gram_s_, &work_, &residual_}) coefficients->reserve(columns);
}

void CompactSecant::restart(double scale) {
  matrix_.clear();
  matrix_.scale = scale;
}

// Powell's damping, without a vector of full length for B s.
void CompactSecant::damp_in_place(View s, Span y) {
  constexpr double kDampedShare = 0.2;
  gram_s_.resize(matrix_.columns());
  bs_.resize(matrix_.columns());
  matrix_.project(s, gram_s_);
  multiply(matrix_.middle, gram_s_, bs_);
  const double weight =
      damping_weight(dot(s, y), matrix_.scale * dot(s, s) + dot(gram_s_, bs_), kDampedShare);
  combine(y, weight, y, (1 - weight) * matrix_.scale, s);
  scale(bs_, 1 - weight);
  matrix_.add_combination(bs_, y);
}

void CompactSecant::learn(Secant secant) {
  constexpr double kLeastCosine = 1e-12;
  const auto [s, y] = secant;
  const double lengths = norm(s) * norm(y);
  if (!std::isfinite(lengths)) return;
  if (lengths == 0 || (formula_.keeps_definite && dot(s, y) <= kLeastCosine * lengths)) {
    damp_in_place(s, y);
    if (!(dot(s, y) > 0)) return;
  }
  absorb(s, y);
}

// Khalfan's matrix maps s to B s + 2 error s / s's, which is taken as the change of the gradient.
void CompactSecant::learn_from_value(View step, double error) {
  product_.resize(step.size());
  matrix_.apply(step, product_);
  add_scaled(product_, 2 * error / dot(step, step), step);
  if (all_finite(product_) && dot(step, product_) > 0) absorb(step, product_);
}

void CompactSecant::update_middle(View s, View y) {
  for (Vector* coefficients : {&bs_, &gram_s_, &work_, &residual_}) coefficients->resize(s.size());
  const auto squared_length = [&](View v) {
    multiply(matrix_.gram(), v, work_);
    return std::max(0.0, dot(v, work_));
  };
  multiply(matrix_.gram(), s, gram_s_);
  multiply_symmetric(matrix_.middle, gram_s_, bs_);
  add_scaled(bs_, matrix_.scale, s);
  combine(residual_, 1, y, -1, bs_);
  formula_.apply(matrix_.middle, {s, y, bs_, dot(gram_s_, s), dot(gram_s_, y), squared_length(y),
                                  dot(gram_s_, bs_), std::sqrt(squared_length(residual_))});
}

LimitedMemory::LimitedMemory(Index n, Index memory, SecantFormula formula)
    : CompactSecant(n, 2 * memory, std::move(formula)), ratios_(memory), s_(2 * memory), y_(2 * memory) {}

void LimitedMemory::restart(double scale) {
  CompactSecant::restart(scale);
  stored_ = 0;
}

void LimitedMemory::absorb(View s, View y) {
  const Index memory = std::ssize(ratios_);
  const Index newest = stored_++ % memory;
  const auto [s_length, y_length] = matrix_.set_columns(2 * newest, std::array{s, y});
  ratios_[newest] = y_length / s_length;
  // y'y / s'y
  const double cosine = matrix_.gram()(2 * newest, 2 * newest + 1);
  if (cosine > 0) matrix_.scale = ratios_[newest] / cosine;

  fill(matrix_.middle.values(), 0);
  for (Index pair = std::max<Index>(0, stored_ - memory); pair < stored_; ++pair) {
    const Index slot = pair % memory;
    s_.assign(matrix_.columns(), 0);
    y_.assign(matrix_.columns(), 0);
    s_[2 * slot] = 1;
    y_[2 * slot + 1] = ratios_[slot];
    update_middle(s_, y_);
  }
  mirror_lower(matrix_.middle);
}

SubspaceSecant::SubspaceSecant(Index n, Index dimension, SecantFormula formula)
    : CompactSecant(n, std::min(dimension, n + 2), std::move(formula)),
      s_(matrix_.most_columns()),
      y_(matrix_.most_columns()),
      outside_(n) {}

void SubspaceSecant::extend_basis(View v) {
  constexpr double kLeastNewPart = 1e-8;
  copy(v, outside_);
  s_.resize(matrix_.columns());
  for (int pass = 0; pass < 2; ++pass) {
    matrix_.project(outside_, s_);
    scale(s_, -1);
    matrix_.add_combination(s_, outside_);
  }
  if (norm(outside_) > kLeastNewPart * norm(v))
    matrix_.set_columns(matrix_.columns(), std::array{View(outside_)});
}

// Without bounds each step lies in the span of the gradients, so the basis gains one column an iteration.
void SubspaceSecant::absorb(View s, View y) {
  if (matrix_.columns() + 2 > matrix_.most_columns()) matrix_.clear();
  if (matrix_.columns() == 0 && dot(s, y) > 0) matrix_.scale = dot(s, y) / dot(s, s);
  extend_basis(s);
  extend_basis(y);
  s_.resize(matrix_.columns());
  y_.resize(matrix_.columns());
  matrix_.project(std::array{s, y}, std::array{Span(s_), Span(y_)});
  update_middle(s_, y_);
  mirror_lower(matrix_.middle);
}

}  // namespace cordon
