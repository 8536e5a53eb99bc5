#include "curvature/partitioned_secant.hpp"

#include "problem/assembly.hpp"
#include "problem/box.hpp"

namespace cordon {
namespace {

// An element whose own variables have moved by less than this share of the step would learn only rounding.
constexpr double kLeastShareOfStep = 1e-8;

}  // namespace

PartitionedSecant::PartitionedSecant(Index n, Index constraints)
    : elements_(constraints + 1), whole_step_(n) {
  require_dense_memory(n, constraints + 1, 1);
  changes_.resize(n, constraints + 1);
}

void PartitionedSecant::learn(const Iterate& from, const Iterate& to) {
  const Index constraints = changes_.cols() - 1;
  const View before = from.derivatives.constraint_jacobian.values();
  const Matrix& after = to.derivatives.constraint_jacobian;
  after.for_each([&](Index i, Index j, Index slot) {
    if (i < constraints) changes_(j, i) = after.values()[slot] - before[slot];
  });
  combine(changes_.column(constraints), 1, to.derivatives.gradient, -1, from.derivatives.gradient);
  combine(whole_step_, 1, to.point.x, -1, from.point.x);
  for (Index k = 0; k <= constraints; ++k) {
    // An infinite slope against a bound says nothing of curvature.
    if (max_norm(changes_.column(k)) >= kHuge / 2) continue;
    widen(elements_[k], changes_.column(k));
    update(elements_[k], changes_.column(k));
  }
}

// The first step sizes a multiple of I (Shanno and Phua 1978). Variables that join later start flat.
void PartitionedSecant::widen(Element& element, View change) {
  const auto is_new = [&](Index j) {
    return change[j] != 0 && !std::ranges::binary_search(element.variables, j);
  };
  Indices variables;
  for (Index j = 0; j < std::ssize(change); ++j) {
    if (is_new(j)) variables.push_back(j);
  }
  if (variables.empty()) return;
  variables.insert(variables.end(), element.variables.begin(), element.variables.end());
  std::ranges::sort(variables);

  DenseMatrix lower(std::ssize(variables), std::ssize(variables));
  if (element.variables.empty()) {
    double ss = 0;
    for (const Index j : variables) ss += square(whole_step_[j]);
    if (ss > square(kLeastShareOfStep) * dot(whole_step_, whole_step_))
      lower.set_identity(dot(whole_step_, change) / ss);
  }
  const auto place = [&](Index k) {
    return std::ranges::lower_bound(variables, element.variables[k]) - variables.begin();
  };
  for (Index j = 0; j < element.lower.cols(); ++j) {
    for (Index i = j; i < element.lower.rows(); ++i) lower(place(i), place(j)) = element.lower(i, j);
  }
  element = {std::move(variables), std::move(lower)};
}

void PartitionedSecant::update(Element& element, View change) {
  const Index size = std::ssize(element.variables);
  for (Vector* v : {&step_, &change_, &product_, &residual_}) v->resize(size);
  for (Index k = 0; k < size; ++k) {
    step_[k] = whole_step_[element.variables[k]];
    change_[k] = change[element.variables[k]];
  }
  multiply_symmetric(element.lower, step_, product_);
  combine(residual_, 1, change_, -1, product_);
  const SecantTerms terms{step_,
                          change_,
                          product_,
                          dot(step_, step_),
                          dot(step_, change_),
                          dot(change_, change_),
                          dot(step_, product_),
                          norm(residual_)};
  if (terms.ss > square(kLeastShareOfStep) * dot(whole_step_, whole_step_))
    formula_.apply(element.lower, terms);
}

void PartitionedSecant::add_to(DenseMatrix& lower, double objective_weight, View multipliers) const {
  for (std::size_t k = 0; k < elements_.size(); ++k) {
    const auto& [variables, part] = elements_[k];
    const double weight = k + 1 == elements_.size() ? objective_weight : multipliers[k];
    for (Index j = 0; j < part.cols() && weight != 0; ++j) {
      for (Index i = j; i < part.rows(); ++i) lower(variables[i], variables[j]) += weight * part(i, j);
    }
  }
}

}  // namespace cordon
