#include "methods/derivative_free/search_space.hpp"

namespace cordon {
namespace {

// A direction that loses all but this share of its length to others depends on them.
constexpr double kDependence = 1e-10;

// Takes the part of `direction` that lies in the projector's range out of that range, and leaves it in
// `direction` with unit length. False if there is no such part.
bool deflate(DenseMatrix& projector, Span direction) {
  Vector part(direction.size());
  normalize(direction);
  // The second pass removes the rounding of the first.
  for (int pass = 0; pass < 2; ++pass) {
    multiply(projector, direction, part);
    if (normalize(part) <= kDependence) return false;
    copy(part, direction);
  }
  for (Index j = 0; j < projector.cols(); ++j) add_scaled(projector.column(j), -part[j], part);
  return true;
}

// Orthonormal columns that span the range of a projector. They are unit vectors wherever those lie in it.
DenseMatrix range_of(DenseMatrix projector) {
  const Index n = projector.rows();
  double trace = 0;
  for (Index j = 0; j < n; ++j) trace += projector(j, j);
  DenseMatrix range(n, std::lround(trace));
  for (Index k = 0; k < range.cols(); ++k) {
    Index pivot = 0;
    for (Index j = 1; j < n; ++j) pivot = projector(j, j) > projector(pivot, pivot) ? j : pivot;
    range(pivot, k) = 1;
    deflate(projector, range.column(k));
  }
  return range;
}

DenseMatrix identity_of_order(Index n) {
  DenseMatrix identity(n, n);
  identity.set_identity();
  return identity;
}

}  // namespace

SearchSpace::SearchSpace(const Problem& problem, const Point& centre)
    : problem_(problem), linear_(problem.n, problem.linear.size()) {
  if (const LinearRows& a = problem.linear; a.layout)
    a.layout->for_each([&](Index i, Index j, Index k) { linear_(j, i) += a.values[k]; });

  DenseMatrix projector = identity_of_order(problem.n);
  for (Index j = 0; j < problem.n; ++j) projector(j, j) = problem.bounds.is_fixed(j) ? 0 : 1;
  Vector normal(problem.n);
  const auto exclude = [&](View gradient) { return copy(gradient, normal), deflate(projector, normal); };
  for (Index i = 0; i < linear_.cols(); ++i) {
    if (problem.linear_limits.is_fixed(i)) exclude(linear_.column(i));
  }
  do {
    span(projector);
    gather_limits();
    centre_on(centre);
  } while (find_flat_direction(normal) && exclude(normal));
}

void SearchSpace::span(DenseMatrix projector) {
  basis_ = dual_ = range_of(std::move(projector));

  for (Vector* v : {&centre_, &pull_}) v->resize(dimension());
}

void SearchSpace::gather_limits() {
  const Index n = problem_.n;
  const Box& bounds = problem_.bounds;
  Vector units(dimension(), 1);
  List<bool> is_boxed(n);
  Vector lower(dimension(), -kInfinity);
  Vector upper(dimension(), kInfinity);
  for (Index k = 0; k < dimension(); ++k) {
    const View column = basis_.column(k);
    if (std::ranges::count(column, 0.0) != n - 1) continue;
    const Index j = std::ranges::max_element(column) - column.begin();
    is_boxed[j] = true;
    lower[k] = bounds.lower(j);
    upper[k] = bounds.upper(j);
    units[k] = column[j];
  }
  box_ = Box(dimension(), lower.data(), upper.data());
  box_.divide(units);

  row_sources_.clear();
  for (Index j = 0; j < n; ++j) {
    const bool is_bounded = std::isfinite(bounds.lower(j)) || std::isfinite(bounds.upper(j));
    if (is_bounded && !is_boxed[j] && !bounds.is_fixed(j)) row_sources_.push_back(j);
  }
  for (Index i = 0; i < linear_.cols(); ++i) {
    if (!problem_.linear_limits.is_fixed(i)) row_sources_.push_back(n + i);
  }
  gather_rows();
}

void SearchSpace::gather_rows() {
  constexpr double kRounding = 16 * kEpsilon;
  const Index n = problem_.n;
  DenseMatrix rows(std::ssize(row_sources_), dimension());
  for (Index i = 0; i < rows.rows(); ++i) {
    const Index source = row_sources_[i];
    for (Index k = 0; k < dimension(); ++k) {
      const View direction = basis_.column(k);
      const View normal = source < n ? View() : linear_.column(source - n);
      const double rate = source < n ? direction[source] : dot(normal, direction);
      // What rounding leaves of a row that the equalities determine must not block every step.
      const double size = (source < n ? 1 : max_norm(normal)) * max_norm(direction);
      rows(i, k) = std::abs(rate) > kRounding * size ? rate : 0;
    }
  }
  rows_ = Matrix(std::move(rows));
  for (Vector* v : {&row_lower_, &row_upper_, &row_values_}) v->resize(row_sources_.size());
  projection_.emplace(box_, dimension(), unlimited_, rows_.rows(), nullptr);
}

// Inequalities may together leave no room along some direction. They then amount to an equality, whose
// normal this finds by spanning the steps that are allowed.
bool SearchSpace::find_flat_direction(Span normal) {
  if (row_sources_.empty()) return false;
  DenseMatrix unspanned = identity_of_order(dimension());
  Vector step(dimension());
  for (Index k = 0; k < dimension(); ++k) {
    const DenseMatrix directions = range_of(unspanned);
    const auto spans = [&](double sign) {
      assign_scaled(step, sign, directions.column(0));
      project(step);
      return norm(step) > kDependence && deflate(unspanned, step);
    };
    if (spans(1) || spans(-1)) continue;
    lift_gradient(directions.column(0), normal);
    return true;
  }
  return false;
}

void SearchSpace::stretch(const Stretch& stretch) {
  const auto multiply_by = [](DenseMatrix& matrix, const DenseMatrix& factor) {
    multiply(DenseMatrix(matrix), Transpose::no, factor, Transpose::no, matrix);
  };
  multiply_by(basis_, stretch.inverse);
  multiply_by(dual_, stretch.forward);
  multiply_by(rows_.dense(), stretch.inverse);
  for (Index k = 0; k < dimension(); ++k) pull_[k] = stretch.inverse(k, k);
  box_.divide(pull_);
}

// A limit that rounding has let the centre pass moves out to it.
void SearchSpace::centre_on(const Point& point) {
  const Index n = problem_.n;
  assign(x_, point.x);
  locate(x_, centre_);
  for (Index i = 0; i < std::ssize(row_sources_); ++i) {
    const Index source = row_sources_[i];
    const Box& limits = source < n ? problem_.bounds : problem_.linear_limits;
    const Index k = source < n ? source : source - n;
    const double value = source < n ? x_[k] : point.constraints[problem_.constraints.size + k];
    row_lower_[i] = std::min(0.0, limits.lower(k) - value);
    row_upper_[i] = std::max(0.0, limits.upper(k) - value);
  }
}

void SearchSpace::displace(View step, Span x) const {
  multiply(basis_, step, x);
  problem_.bounds.move(x_, 1, x, x);
}

bool SearchSpace::allows_rows(View step) {
  multiply(rows(), step, row_values_);
  for (Index i = 0; i < std::ssize(row_values_); ++i) {
    if (excess(row_values_[i], row_lower_[i], row_upper_[i]) > 0) return false;
  }
  return true;
}

// The program is posed for a step of unit length, since the solver's tolerances are absolute.
void SearchSpace::project(Span step) {
  assign_scaled(pull_, -1, step);
  box_.clip_step(centre_, step);
  if (row_sources_.empty() || allows_rows(step)) return;

  const double length = normalize(pull_);
  LinearizedProgram& program = *projection_;
  program.linearize(centre_, row_values_, rows_);
  copy(row_lower_, program.lower().subspan(dimension()));
  copy(row_upper_, program.upper().subspan(dimension()));
  scale(program.lower(), 1 / length);
  scale(program.upper(), 1 / length);
  program.solution().activities.clear();
  const bool is_solved = program.project(pull_);
  assign_scaled(step, is_solved ? length : 0, program.step());
}

}  // namespace cordon
