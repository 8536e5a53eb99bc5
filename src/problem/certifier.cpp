#include "problem/certifier.hpp"

namespace cordon {
namespace {

double sum_of_magnitudes(View v) {
  double sum = 0;
  for (const double entry : v) sum += std::abs(entry);
  return sum;
}

// out += |J|' |weights|
void add_transposed_terms(const Matrix& jacobian, View weights, Span out) {
  if (weights.empty()) return;
  const View entries = jacobian.values();
  jacobian.for_each([&](Index i, Index j, Index slot) { out[j] += std::abs(entries[slot] * weights[i]); });
}

// terms += |J| |x|, and slopes += |J| 1 over the variables that are not fixed.
void add_row_sizes(const Matrix& jacobian, const Box& bounds, View x, Span terms, Span slopes) {
  const auto adder_for = [&, entries = jacobian.values()](Index j) {
    return [=, size = std::abs(x[j]), weight = bounds.is_fixed(j) ? 0.0 : 1.0](Index i, Index slot) {
      const double slope = std::abs(entries[slot]);
      terms[i] += slope * size;
      slopes[i] += slope * weight;
    };
  };
  if (jacobian.is_in_blocks())
    return jacobian.for_each([&](Index i, Index j, Index slot) { adder_for(j)(i, slot); });
  const Matrix::Columns columns = jacobian.columns();
  for (Index j = 0, n = jacobian.cols(); j < n; ++j) columns.for_each_in(j, adder_for(j));
}

}  // namespace

Certifier::Certifier(Evaluator& evaluator, FirstDerivatives& first, KktResiduals& kkt, Tolerances tolerances,
                     bool wants_root)
    : evaluator_(evaluator),
      problem_(evaluator.problem()),
      first_(first),
      kkt_(kkt),
      tolerances_(tolerances),
      wants_root_(wants_root),
      least_tolerance_(tolerances.optimality),
      largest_tolerance_(tolerances.optimality) {}

void Certifier::rescale(const Scaling& change) {
  given_terms_.clear();
  const Scaling& units = evaluator_.scaling();
  const auto [least, largest] = units.variables.empty() ? std::ranges::minmax_result<double>{1, 1}
                                                        : std::ranges::minmax(units.variables);
  least_tolerance_ = tolerances_.optimality * std::min(1.0, least / units.cost);
  largest_tolerance_ =
      tolerances_.optimality * std::max({1.0, largest / units.cost, 1 / least, 1 / units.cost});
  first_cost_ /= change.cost;
  loss_slope_ *= change.residuals / change.cost;
  multiply_each(first_slopes_, change.variables);
  scale(first_slopes_, 1 / change.cost);
  divide_each(first_x_, change.variables);
  divide_each(rows_.first_sizes, change.rows);

  scale(equations_.first_sizes, 1 / change.residuals);
  divide_each(equations_.first_sizes, change.equations);
  probed_ = Effort::none;
  probed_at_.clear();
  observed_at_.clear();
  gainful_moves_.clear();
  has_outgrown_sizes_ = false;
}

void Certifier::observe(const Iterate& iterate) {
  if (problem_.rows() > 0 || wants_root_) {
    if (iterate.point.x == observed_at_) return;
    iterate.has_derivatives ? assign(observed_at_, iterate.point.x) : observed_at_.clear();
  }
  if (std::isnan(first_cost_)) {
    first_cost_ = iterate.point.cost != 0 || iterate.has_derivatives ? std::abs(iterate.point.cost) : 1;
    first_x_.resize(problem_.n);

    std::ranges::transform(iterate.point.x, first_x_.begin(), [](double x) { return std::abs(x); });
  }
  if (first_slopes_.empty() && iterate.has_derivatives) {
    if (problem_.residuals.size > 0) kkt_.measure(iterate);
    if (problem_.loss().has_kinks()) loss_slope_ = max_norm(kkt_.weights().residuals);
    assign(first_slopes_, problem_.residuals.size > 0 ? kkt_.cost_gradient() : iterate.derivatives.gradient);
    for (Index j = 0; j < problem_.n; ++j) {
      const double slope = std::abs(first_slopes_[j]);
      first_slopes_[j] = slope < kHuge && !problem_.bounds.is_fixed(j) ? slope : 0;
    }
    first_cost_ = std::max(first_cost_, max_norm(first_slopes_));
  }
  if (problem_.rows() > 0) size_rows(iterate, problem_.constraints);
  if (wants_root_) size_rows(iterate, problem_.residuals);
}

// A Jacobian that is out of date still shows the sizes. Of one that is only products, a product with random
// signs shows their root mean square.
void Certifier::size_rows(const Iterate& iterate, const VectorFunction& function) {
  const bool are_rows = &function == &problem_.constraints;
  RowEvidence& evidence = are_rows ? rows_ : equations_;
  const View x = iterate.point.x;
  const View values = are_rows ? iterate.point.constraints : iterate.point.residuals;
  const Matrix& jacobian =
      are_rows ? iterate.derivatives.constraint_jacobian : iterate.derivatives.residual_jacobian;
  evidence.terms.assign(values.size(), 0);
  evidence.slopes.assign(values.size(), 0);
  add_row_sizes(jacobian, problem_.bounds, x, evidence.terms, evidence.slopes);
  const bool is_probed = function.has_only_products() && iterate.has_derivatives;
  const bool is_told = !are_rows && !iterate.has_derivatives && jacobian.rows() == 0 && !given_terms_.empty();
  if (is_told) copy(given_terms_, evidence.terms);
  if (is_probed) {
    workspace_.lay_out(problem_.n, terms_, variations_, noise_);
    fill_scrambled(noise_);
    multiply_each(noise_, x);
    const auto product =
        are_rows ? &FirstDerivatives::constraint_product : &FirstDerivatives::residual_product;
    if (!(first_.*product)(x, iterate.derivatives, Transpose::no, noise_, evidence.terms))
      fill(evidence.terms, 0);
  }
  if (is_probed || is_told) {
    const double size_of_x = std::max(1.0, max_norm(x));
    for (std::size_t i = 0; i < values.size(); ++i)
      evidence.slopes[i] = (evidence.terms[i] = std::abs(evidence.terms[i])) / size_of_x;
  }
  for (std::size_t i = evidence.first_sizes.size(); i < values.size(); ++i) {
    const double size = evidence.terms[i] + std::abs(values[i]);
    evidence.first_sizes.push_back(size > 0 ? std::min(1.0, size) : 1);
  }

  if (!are_rows) equation_tolerances_.resize(values.size());
  const Scaling& units = evaluator_.scaling();
  for (Index i = 0; i < std::ssize(values); ++i) {
    const RowSize size{evidence.terms[i] + std::abs(values[i]), evidence.slopes[i], evidence.first_sizes[i],
                       are_rows ? units.row(i) : units.residual(i)};
    if (!are_rows) {
      equation_tolerances_[i] = equation_tolerance(size, tolerances_.feasibility, margin_);
    } else {
      // A linear row without a free variable has no size but the user's.
      const bool is_constant = i >= problem_.constraints.size && size.slopes == 0;
      evaluator_.row_tolerances()[i] = std::max(row_tolerance(size, tolerances_.feasibility, margin_),
                                                is_constant ? tolerances_.feasibility / size.unit : 0);
    }
  }
}

std::optional<Index> Certifier::worst_equation(const Point& point) const {
  CORDON_EXPECTS(equation_tolerances_.size() == point.residuals.size());
  std::optional<Index> worst;
  double largest_excess = 1;
  for (Index i = 0; i < std::ssize(point.residuals); ++i) {
    if (!(std::abs(point.residuals[i]) / equation_tolerances_[i] > largest_excess)) continue;
    largest_excess = std::abs(point.residuals[i]) / equation_tolerances_[i];
    worst = i;
  }
  return worst;
}

// A residual Jacobian shows the variations without a probe: by Gauss-Newton's curvature under a smooth loss,
// and by the jumps at the kinks of any other.
void Certifier::size_terms(const Iterate& iterate, const Weights& weights) {
  const View x = iterate.point.x;
  const Matrix& jacobian = iterate.derivatives.residual_jacobian;
  workspace_.lay_out(problem_.n, terms_, variations_, noise_);
  for (Index j = 0; j < problem_.n; ++j)
    terms_[j] = weights.objective * std::abs(iterate.derivatives.gradient[j]);
  for (Index j = 0; j < std::ssize(iterate.derivatives.normal_gradient); ++j)
    terms_[j] += weights.objective * std::abs(iterate.derivatives.normal_gradient[j]);
  for (Index j = 0; j < std::ssize(iterate.term_subgradient); ++j)
    terms_[j] += std::abs(iterate.term_subgradient[j]);
  add_transposed_terms(jacobian, weights.residuals, terms_);
  add_transposed_terms(iterate.derivatives.constraint_jacobian, weights.constraints, terms_);

  if (problem_.rows() > 0) {
    const Matrix& rows = iterate.derivatives.constraint_jacobian;
    const double largest = max_norm(weights.constraints);
    couplings_.resize(problem_.n);
    const Matrix::Columns columns = rows.columns();
    const View entries = rows.values();
    for (Index j = 0, n = rows.cols(); j < n; ++j) {
      double steepest = 0;
      columns.for_each_in(j,
                          [&](Index, Index slot) { steepest = std::max(steepest, std::abs(entries[slot])); });
      couplings_[j] = largest * steepest;
    }
  }

  if (has_subgradients_) couplings_.assign(problem_.n, kInfinity);

  probed_ == Effort::none ? fill(variations_, 0) : copy(probed_variations_, variations_);
  const bool has_kinks = problem_.loss().has_kinks();
  const bool shows_variations =
      jacobian.rows() > 0 && weights.objective > 0 && problem_.loss().rivalry() == Rivalry::none;
  if (has_kinks) loss_slope_ = std::max(loss_slope_, max_norm(weights.residuals));
  const double loss_curvature =
      !problem_.named_loss ? 1 : std::min(1.0, norm(weights.residuals) / norm(iterate.point.residuals));
  const Span column_norms = noise_;
  if (jacobian.rows() > 0) find_column_norms(jacobian, column_norms);
  double kink_effect = 0;
  double cost_terms = std::abs(iterate.point.cost);
  for (Index j = 0; j < problem_.n; ++j) {
    double terms = std::min(terms_[j], kHuge);
    if (shows_variations) {
      const double variation = has_kinks
                                   ? loss_slope_ * sum_of_magnitudes(column_values(jacobian, j))
                                   : loss_curvature * square(column_norms[j]) * extent(first_x_[j], x[j]);
      variations_[j] = std::max(variations_[j], variation);
      if (has_kinks) terms += variation, kink_effect += variation * std::abs(x[j]);
    }
    if (terms < kHuge) cost_terms += terms * std::abs(x[j]);
  }
  cost_noise_ = rounding_of_terms(cost_terms);
  constexpr double kShareOfKinks = 1e-3;  // three more digits of x than the tolerance
  // At a kink the cost falls only in proportion to the error in x, so it never vanishes as a square does. Nor
  // do subgradients show any curvature, which leaves only the size at the start.
  least_cost_ = has_subgradients_ ? std::min(std::max(1.0, max_norm(first_slopes_)), first_cost_)
                                  : std::min(first_cost_, kShareOfKinks * kink_effect);
}

void Certifier::size_noise(const Iterate& iterate, const Weights& weights) {
  const Point& point = iterate.point;
  for (Index j = 0; j < problem_.n; ++j) noise_[j] = terms_[j] < kHuge ? rounding_of_terms(terms_[j]) : 0;
  if (const Differences* differences = first_.differences(); differences != nullptr) {
    const double weight =
        weights.objective + sum_of_magnitudes(weights.residuals) + sum_of_magnitudes(weights.constraints);
    for (Index j = 0; j < problem_.n; ++j)
      noise_[j] +=
          differences->error(point, j, probed_ == Effort::thorough ? weight : 0, std::abs(point.cost));
  }
  const double coarseness = is_coarse_ ? std::numeric_limits<float>::epsilon() / kEpsilon : 1;
  // Values cannot guide a method any closer once Newton's step would gain less than their rounding.
  for (Index j = 0; j < problem_.n && probed_ == Effort::thorough; ++j) {
    const double curvature =
        problem_.loss().has_kinks() ? 0 : variations_[j] / std::max(1.0, std::abs(point.x[j]));
    noise_[j] = std::max({noise_[j], probed_noise_[j], rounding_of_terms(variations_[j]),
                          std::sqrt(coarseness * rounding_of_terms(std::abs(point.cost)) * curvature)});
  }
}

void Certifier::forget_distant_probes(View x) {
  // Curvature seldom changes by much over this share of a variable's size.
  constexpr double kNear = 1e-3;
  for (Index j = 0; j < std::ssize(probed_at_) && probed_ != Effort::none; ++j) {
    if (std::abs(x[j] - probed_at_[j]) > kNear * std::max(1.0, std::abs(x[j]))) probed_ = Effort::none;
  }
}

// One random move may cancel in some entry, so a last word takes several.
void Certifier::probe(const Iterate& iterate, const Weights& weights, View gradient, Effort effort) {
  constexpr int kThoroughSeeds = 3;
  Probes probes(evaluator_, first_, iterate, weights, gradient);
  probed_ = Effort::none;
  probed_variations_.assign(problem_.n, 0);
  probed_noise_.assign(effort == Effort::thorough ? problem_.n : 0, 0);
  for (int seed = 0; seed < (effort == Effort::thorough ? kThoroughSeeds : 1); ++seed) {
    probes.measure_variations(seed, first_x_, probed_variations_);
    if (effort == Effort::thorough && first_.differences() == nullptr)
      probes.measure_noise(seed, probed_noise_);
  }
  if (effort == Effort::thorough) is_coarse_ = probes.are_residuals_coarse();
  probed_at_ = iterate.point.x;
  probed_ = effort;
  gainful_moves_.clear();
}

// A slope that nothing cancels, and that gains little over its variable's size, either means nothing or shows
// that the size is wrong. Only a longer move can tell.
void Certifier::settle_uncancelled(const Iterate& iterate, const Weights& weights, View gradient, double cost,
                                   Effort effort) {
  // Well above the rounding of a cost, and well below any tolerance on it.
  constexpr double kVisibleShare = 1e-11;
  constexpr double kOutgrown = 128;  // beyond what the scaling leaves alone
  if (certificate_.worst.test != Shortfall::Test::cancellation) return;
  if (effort < Effort::thorough && !gainful_moves_.empty()) return;
  const double least_gain = std::max(kVisibleShare * std::abs(cost), cost_noise_);
  gainful_moves_ =
      Probes(evaluator_, first_, iterate, weights, gradient).follow_slopes(uncancelled_, least_gain);
  if (gainful_moves_.empty()) certificate_.worst = {};
  for (Index j = 0; j < std::ssize(gainful_moves_); ++j) {
    if (gainful_moves_[j] > kOutgrown * std::max(1.0, std::abs(iterate.point.x[j])))
      has_outgrown_sizes_ = true;
  }
}

void Certifier::examine(const Iterate& iterate) {
  const Point& point = iterate.point;
  size_terms(iterate, kkt_.weights());
  size_noise(iterate, kkt_.weights());

  // Estimated sizes are seldom off by more than this.
  constexpr double kMargin = 1e-3;
  // A start that is this dear may be far from a solution whose sizes are quite different.
  constexpr double kVastCost = 1e8;
  // In units that had to be changed the absolute tests may be idle, and cannot back up the others.
  const Scaling& units = evaluator_.scaling();
  const bool are_units_odd = !units.variables.empty() || units.cost < 1 || first_cost_ > kVastCost;
  const double margin = are_units_odd && !has_subgradients_ && !problem_.loss().has_kinks() ? kMargin : 1;
  certificate_ = cordon::certify(
      {problem_.bounds, point.x, point.cost, kkt_.cost_gradient(), kkt_.gradient(), evaluator_.row_limits(),
       point.constraints, iterate.constraint_multipliers, kkt_.subgradient_error()},
      {terms_, couplings_, first_slopes_, variations_, noise_, rows_.terms, evaluator_.row_tolerances(),
       first_cost_, least_cost_, cost_noise_, problem_.loss().has_kinks()},
      {tolerances_.optimality, tolerances_.feasibility, margin, has_ended_}, &evaluator_.scaling(),
      &uncancelled_);
}

const Certificate& Certifier::certify(const Iterate& iterate, Effort effort) {
  using enum Shortfall::Test;
  CORDON_EXPECTS(!std::isnan(first_cost_) && std::ssize(rows_.terms) == problem_.rows());
  if (std::isinf(kkt_.measure(iterate)))
    return certificate_ = {.stationarity = kInfinity, .worst = {stationarity, 0, kInfinity}};
  forget_distant_probes(iterate.point.x);
  examine(iterate);
  const Shortfall::Test failed = certificate_.worst.test;
  const bool may_help = failed != none && failed <= (effort == Effort::thorough ? stationarity : gain);
  if (!may_help || effort == Effort::none || !iterate.has_derivatives || has_subgradients_)
    return certificate_;
  const bool is_fit = iterate.derivatives.residual_jacobian.rows() > 0 && !problem_.objective.is_given() &&
                      problem_.loss().rivalry() == Rivalry::none;
  if (probed_ < effort && (effort == Effort::thorough || !is_fit)) {
    probe(iterate, kkt_.weights(), kkt_.gradient(), effort);
    examine(iterate);
  }
  settle_uncancelled(iterate, kkt_.weights(), kkt_.gradient(), iterate.point.cost, effort);
  return certificate_;
}

// The violation is the cost of a problem under the bounds alone. It only has to stay far from zero, so a
// loose tolerance serves: no move of a variable's size may close a thousandth of it.
bool Certifier::minimizes_violation(const Iterate& iterate, View weights, double violation) {
  constexpr Tolerances kLoose{1e-4, 0};
  const View x = iterate.point.x;
  const Weights of_rows{0, {}, weights};
  const Vector zeros(x.size());
  Vector gradient(x.size());
  if (!first_.weighted_gradient(x, iterate.derivatives, of_rows, gradient)) return false;
  probe(iterate, of_rows, gradient, Effort::modest);
  size_terms(iterate, of_rows);
  probed_ = Effort::none;
  certificate_ = cordon::certify({problem_.bounds, x, violation, zeros, gradient, Box()},
                                 {.terms = terms_, .couplings = couplings_, .variations = variations_},
                                 kLoose, nullptr, &uncancelled_);
  settle_uncancelled(iterate, of_rows, gradient, violation, Effort::thorough);
  return certificate_.holds();
}

// Those that a move of their own size would change by less than the tolerance: the residuals, or else the
// cost. A slope that has vanished may mark a minimizer, so without residuals it must never have been there.
Indices Certifier::variables_without_effect(const Iterate& iterate) {
  const Point& point = iterate.point;
  const Matrix& rows = iterate.derivatives.constraint_jacobian;
  const Matrix& residuals = iterate.derivatives.residual_jacobian;
  const double negligible =
      Tolerances().optimality * (residuals.rows() > 0 ? norm(point.residuals) : std::abs(point.cost));
  Vector column_norms(residuals.rows() > 0 ? problem_.n : 0);
  find_column_norms(residuals, column_norms);
  if (residuals.rows() > 0) problem_.manifolds.equalize(column_norms);
  const auto may_be_idle = [&](Index j) {
    const double size = std::max(1.0, std::abs(point.x[j]));
    return !problem_.bounds.is_fixed(j) && (rows.rows() == 0 || max_norm(column_values(rows, j)) == 0) &&
           (residuals.rows() > 0
                ? column_norms[j] * size <= negligible && iterate.derivatives.gradient[j] == 0
                : std::max(terms_[j], first_slopes_[j]) * size <= kEpsilon * std::abs(point.cost));
  };

  Indices idle;
  if (has_subgradients_ || problem_.residuals.has_only_products() || problem_.constraints.has_only_products())
    return idle;
  for (Index j = 0; j < problem_.n; ++j) {
    if (may_be_idle(j)) idle.push_back(j);
  }
  if (idle.empty()) return idle;
  if (residuals.rows() == 0) {
    if (probed_ == Effort::none) probe(iterate, kkt_.weights(), kkt_.gradient(), Effort::modest);
    std::erase_if(idle, [&](Index j) {
      return probed_variations_[j] * std::max(1.0, std::abs(point.x[j])) > negligible;
    });
    return idle;
  }
  // A slope may vanish at a minimizer, so the variables are moved too: all at once, and then a few each
  // alone.
  constexpr std::size_t kMostAlone = 8;
  Probes probes(evaluator_, first_, iterate, kkt_.weights(), kkt_.gradient());
  if (probes.measure_effect(idle) <= negligible) return idle;
  if (idle.size() == 1 || idle.size() > kMostAlone) return {};
  std::erase_if(idle, [&](Index j) { return !(probes.measure_effect({j}) <= negligible); });
  return idle;
}

}  // namespace cordon
