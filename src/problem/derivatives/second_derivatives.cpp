#include "problem/derivatives/second_derivatives.hpp"

namespace cordon {
namespace {

List<CurvedTerm> curved_terms(const Problem& problem, ResidualCurvature residuals) {
  List<CurvedTerm> terms;
  if (problem.constraints.size > 0 || problem.constraints.hessian.is_given()) {
    terms.push_back({&problem.constraints.hessian, CurvedTerm::Of::lagrangian});
  } else if (problem.objective.is_given()) {
    terms.push_back({&problem.objective.hessian, CurvedTerm::Of::objective});
  }
  if (residuals == ResidualCurvature::included && problem.residuals.size > 0) {
    terms.push_back({&problem.residuals.hessian, CurvedTerm::Of::residuals});
  }
  return terms;
}

List<const Layout*> layouts_of(const List<CurvedTerm>& terms, Index n, std::optional<Layout>& own) {
  List<const Layout*> layouts;
  for (const CurvedTerm& term : terms) {
    if (!term.hessian->layout) return {own ? &*own : &own.emplace(n, n)};
    layouts.push_back(&*term.hessian->layout);
  }
  return layouts;
}

// Drops the residuals' weights if they are not wanted, and supplies zeros for absent multipliers.
Weights completed(Weights weights, ResidualCurvature residuals, View zeros) {
  if (residuals == ResidualCurvature::omitted) weights.residuals = {};
  if (weights.constraints.empty()) weights.constraints = zeros;
  return weights;
}

}  // namespace

View CurvedTerm::weights(const Problem& problem, const Weights& all) const {
  return of == Of::residuals ? all.residuals : all.constraints.first(problem.constraints.size);
}

double CurvedTerm::factor(const Weights& all) const {
  if (of == Of::residuals) return all.residuals.empty() ? 0 : 1;
  return of == Of::objective ? all.objective : 1;
}

HessianMatrix::HessianMatrix(Evaluator& evaluator, FirstDerivatives& first, Storage storage,
                             ResidualCurvature residuals, std::optional<Layout> pattern)
    : evaluator_(evaluator),
      problem_(evaluator.problem()),
      residuals_(residuals),
      terms_(curved_terms(problem_, residuals)),
      own_layout_(std::move(pattern)),
      assembly_(problem_.n, layouts_of(terms_, problem_.n, own_layout_), storage),
      zeros_(problem_.rows()) {
  if (std::ranges::all_of(terms_, [](const CurvedTerm& term) { return bool{term.hessian->values}; })) return;
  probe_.emplace(evaluator, first);
  plan_differences();
}

bool HessianMatrix::evaluate(const Iterate& iterate, Weights weights) {
  weights = completed(weights, residuals_, zeros_);
  const bool defined = probe_ ? difference(iterate, weights) : call_terms(iterate.point.x, weights);
  if (!defined) fill(assembly_.matrix().values(), 0);
  return defined;
}

bool HessianMatrix::call_terms(View x, const Weights& weights) {
  const Span stored = assembly_.matrix().values();
  const auto call = [&](const CurvedTerm& term, Span values) {
    return evaluator_.hessian(*term.hessian, x, weights.objective, term.weights(problem_, weights), values);
  };
  if (assembly_.is_verbatim() && terms_[0].factor(weights) == 1) return call(terms_[0], stored);
  fill(stored, 0);
  for (std::size_t t = 0; t < terms_.size(); ++t) {
    const double factor = terms_[t].factor(weights);
    if (factor == 0) continue;
    set_size(buffer_, terms_[t].hessian->layout->count());
    if (!call(terms_[t], buffer_)) return false;
    assembly_.add(t, factor, buffer_);
  }
  return true;
}

void HessianMatrix::plan_differences() {
  const Index n = problem_.n;
  set_size(buffer_, n);
  far_buffer_.resize(n);
  stencils_.resize(n);
  const auto is_sparse = [](const CurvedTerm& term) {
    return term.hessian->layout && !term.hessian->layout->is_dense();
  };
  const bool sparse = std::ranges::all_of(terms_, is_sparse);
  if (!sparse && matrix().is_dense()) {
    colouring_ = Colouring::separate(n);
    return;
  }
  Coordinates both;
  Indices stored_at;
  const auto add = [&](Index i, Index j, Index slot) {
    both.add(i, j);
    both.add(j, i);
    stored_at.insert(stored_at.end(), 2, slot);
  };
  if (matrix().is_dense()) {
    for (Index j = 0; j < n; ++j) add(j, j, j + j * n);
    for (const CurvedTerm& term : terms_) {
      term.hessian->layout->for_each(
          [&](Index i, Index j, Index) { add(i, j, std::max(i, j) + std::min(i, j) * n); });
    }
  } else {
    matrix().for_each(add);
  }
  Indices places;
  pattern_ = compress(n, n, both, places);
  slots_.resize(pattern_.size());
  for (Index k = 0; k < both.size(); ++k) slots_[places[k]] = stored_at[k];
  colouring_ = Colouring::of_symmetric(pattern_);
}

bool HessianMatrix::difference(const Iterate& iterate, const Weights& weights) {
  fill(assembly_.matrix().values(), 0);
  if (!probe_->centre_on(iterate, weights)) return false;
  for (Index g = 0; g < colouring_.size(); ++g) {
    if (!multiply_group(iterate, weights, colouring_.group(g))) return false;
    for (const Index j : colouring_.group(g)) store_column(j);
  }
  return all_finite(matrix().values());
}

// Leaves the Hessian times the group's offsets in the buffers. Products are exact, so they come first.
bool HessianMatrix::multiply_group(const Iterate& iterate, const Weights& weights,
                                   std::span<const Index> group) {
  const View x = iterate.point.x;
  if (!has_exact_products()) return probe_group(x, group, Side::either) || probe_group(x, group, Side::down);
  const CurvedTerm& term = terms_[0];
  const Span direction = far_buffer_;
  fill(direction, 0);
  for (const Index j : group) direction[j] = stencils_[j].near = 1;
  const bool defined = evaluator_.hessian_product(*term.hessian, x, weights.objective,
                                                  term.weights(problem_, weights), direction, buffer_);
  scale(buffer_, term.factor(weights));
  return defined;
}

bool HessianMatrix::probe_group(View x, std::span<const Index> group, Side side) {
  for (const Index j : group) {
    const double step = probe_->relative_step() * std::max(1.0, std::abs(x[j]));
    stencils_[j] = central_steps_.empty()
                       ? Stencil::forward(problem_.bounds, j, x[j], step, side)
                       : Stencil::central(problem_.bounds, j, x[j], central_steps_[j], side);
  }
  const auto probe = [&](double Stencil::*offset, Span change) {
    for (const Index j : group) probe_->position()[j] += stencils_[j].*offset;
    return probe_->probe(change);
  };
  if (std::ranges::all_of(group, [&](Index j) { return stencils_[j].near == 0; }))
    return side == Side::either;
  return probe(&Stencil::near, buffer_) && (central_steps_.empty() || probe(&Stencil::far, far_buffer_));
}

// A position says nothing of a width. So each step narrows until a narrower one sees the same curvature, or
// disagrees more than before, which shows noise.
bool HessianMatrix::evaluate_finely(const Iterate& iterate, const Weights& weights, View others) {
  constexpr int kMostLevels = 10;
  constexpr double kNarrowing = 4;
  constexpr double kAgreement = 1e-5;
  constexpr double kMaybeNoise = 1e-2;
  if (!is_differenced()) return evaluate(iterate, weights);
  const double first_step = std::pow(probe_->relative_step(), 2.0 / 3);
  central_steps_.clear();
  for (const double x : iterate.point.x) central_steps_.push_back(first_step * std::max(1.0, std::abs(x)));
  Vector curvatures(problem_.n, kNaN);
  Vector doubts(problem_.n, kInfinity);  // zero once the step is settled
  for (int level = 1;; ++level) {
    const bool is_defined = evaluate(iterate, weights);
    bool has_changed = false;
    for (Index j = 0; j < problem_.n && level < kMostLevels; ++j) {
      if (doubts[j] == 0) continue;
      const double curvature = is_defined ? matrix().diagonal(j) : kNaN;
      const double change = std::abs(curvature - std::exchange(curvatures[j], curvature));
      const double doubt = change == 0          ? 0
                           : std::isnan(change) ? kInfinity
                                                : change / (std::abs(curvature) + others[j]);
      const bool is_noise = doubt > doubts[j] && doubts[j] < kMaybeNoise;
      doubts[j] = doubt <= kAgreement || is_noise ? 0 : doubt;
      if (doubt <= kAgreement) continue;
      central_steps_[j] *= is_noise ? kNarrowing : 1 / kNarrowing;
      has_changed = true;
    }
    if (has_changed) continue;
    central_steps_.clear();
    return is_defined;
  }
}

void HessianMatrix::store_column(Index j) {
  const Stencil& stencil = stencils_[j];
  if (stencil.near == 0) return;
  const Span stored = assembly_.matrix().values();
  if (pattern_.size() > 0) {
    for (Index k = pattern_.starts[j]; k < pattern_.starts[j + 1]; ++k) {
      const Index i = pattern_.row_of[k];
      if (colouring_.group_of(i) >= colouring_.group_of(j))
        stored[slots_[k]] = stencil.slope(buffer_[i], far_buffer_[i]);
    }
    return;
  }
  // Each entry off the diagonal is the mean of two estimates.
  const Index n = problem_.n;
  for (Index i = 0; i < n; ++i) {
    stored[std::max(i, j) + std::min(i, j) * n] +=
        (i == j ? 1 : 0.5) * stencil.slope(buffer_[i], far_buffer_[i]);
  }
}

HessianProducts::HessianProducts(Evaluator& evaluator, FirstDerivatives& first, ResidualCurvature residuals)
    : evaluator_(evaluator),
      problem_(evaluator.problem()),
      residuals_(residuals),
      terms_(curved_terms(problem_, residuals)),
      zeros_(problem_.rows()) {
  if (!std::ranges::all_of(terms_, [](const CurvedTerm& term) { return bool{term.hessian->product}; })) {
    probe_.emplace(evaluator, first);
  }
}

void HessianProducts::move_to(const Iterate& iterate, Weights weights) {
  x_ = iterate.point.x;
  weights_ = completed(weights, residuals_, zeros_);
  if (probe_) probe_->centre_on(iterate, weights_);
}

void HessianProducts::apply(View v, Span out) const {
  const auto call = [&](const CurvedTerm& term, Span product) {
    return evaluator_.hessian_product(*term.hessian, x_, weights_.objective, term.weights(problem_, weights_),
                                      v, product);
  };
  if (probe_ || (terms_.size() == 1 && terms_[0].factor(weights_) == 1)) {
    if (!(probe_ ? probe_->product(v, out) : call(terms_[0], out))) fill(out, 0);
    return;
  }
  fill(out, 0);
  set_size(term_product_, problem_.n);
  for (const CurvedTerm& term : terms_) {
    const double factor = term.factor(weights_);
    if (factor != 0 && call(term, term_product_)) add_scaled(out, factor, term_product_);
  }
}

}  // namespace cordon
