#include "curvature/interpolation_system.hpp"

#include <numeric>

namespace cordon {
namespace {

// Rounding grows with the fourth power of the distance from the origin, in radii.
constexpr double kFarthestOrigin = 10;
// A set that spans many scales loses digits much faster than that.
constexpr double kMostDrift = 1e-8;

constexpr double cubed(double value) { return value * value * value; }

}  // namespace

double distance_between(View a, View b) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < a.size(); ++i) sum += square(a[i] - b[i]);
  return std::sqrt(sum);
}

InterpolationSystem::InterpolationSystem(Kernel kernel, Index dimension, Index capacity)
    : kernel_(kernel),
      positions_(dimension, capacity),
      origin_(dimension),
      locals_(dimension, capacity),
      inverse_(dimension + 1 + capacity, dimension + 1 + capacity),
      inverter_(inverse_.rows()),
      balance_(inverse_.rows()),
      probed_(dimension),
      solved_(inverse_.rows()),
      local_(dimension),
      slope_(dimension),
      basis_(inverse_.rows()),
      work_(inverse_.rows()),
      spokes_(dimension, capacity),
      weighted_spokes_(dimension, capacity) {}

void InterpolationSystem::localize(View position, Span y) const {
  for (Index i = 0; i < dimension(); ++i) y[i] = (position[i] - origin_[i]) / unit_;
}

void InterpolationSystem::place(Index j, View position) {
  count_ = std::max(count_, j + 1);
  copy(position, positions_.column(j));
  localize(position, locals_.column(j));
}

// The variance of a value about the quadratic: noise, and the cubic term of Taylor's series.
double InterpolationSystem::ridge(View y) const {
  constexpr double kRidge = 1e-3;
  return kernel_ == Kernel::regression ? kRidge * (1 + cubed(dot(y, y))) : 0;
}

// Sigma for the ball of Zhang (2014), which holds the points and ten trust regions.
double InterpolationSystem::sobolev_weight() const {
  constexpr double kLeastRadii = 10;
  double radius = kLeastRadii;
  for (Index j = 0; j < count_; ++j) radius = std::max(radius, norm(locals_.column(j)));
  return static_cast<double>(dimension() + 2) / square(radius);
}

View InterpolationSystem::basis_at(View position) const {
  const Span y = Span(basis_).subspan(1, dimension());
  const Span terms = Span(basis_).subspan(first_weight(), count_);
  basis_[0] = 1;
  localize(position, y);
  if (kernel_ == Kernel::cubic) {
    for (Index j = 0; j < count_; ++j) terms[j] = cubed(distance_between(y, locals_.column(j)));
  } else {
    multiply_transposed(locals_, y, terms);
    for (double& term : terms) term = square(term) / 2;
  }
  return View(basis_).first(order());
}

// Writes the matrix, balanced so that far points do not decide the pivots, where its inverse will be.
void InterpolationSystem::assemble() {
  fill(balance_, 1);
  for (Index j = 0; j < count_; ++j) {
    localize(position(j), locals_.column(j));
    balance_[first_weight() + j] = 1 / std::max(1.0, dot(locals_.column(j), locals_.column(j)));
  }
  for (Index i = 0; i < first_weight(); ++i) fill(inverse_.column(i), 0);
  const double slope_weight = kernel_ == Kernel::sobolev ? sobolev_weight() : 0;
  for (Index i = 1; i < first_weight(); ++i) inverse_(i, i) -= slope_weight / 2;
  for (Index j = 0; j < count_; ++j) {
    const Index k = first_weight() + j;
    const View basis = basis_at(position(j));
    for (Index i = 0; i < order(); ++i) inverse_(i, k) = balance_[i] * basis[i] * balance_[k];
    for (Index i = 0; i < first_weight(); ++i) inverse_(k, i) = inverse_(i, k);
    inverse_(k, k) += ridge(locals_.column(j)) * square(balance_[k]);
  }
}

bool InterpolationSystem::factor(View origin, double unit) {
  copy(origin, origin_);
  unit_ = unit;
  updates_ = 0;
  drift_ = 0;
  assemble();
  if (!inverter_.invert(inverse_, order())) return false;
  for (Index j = 0; j < order(); ++j) {
    for (Index i = j; i < order(); ++i)
      inverse_(i, j) = balance_[i] * balance_[j] * (inverse_(i, j) + inverse_(j, i)) / 2;
  }
  return true;
}

// An inversion after every order() updates leaves the mean cost of a point at O(order^2).
bool InterpolationSystem::is_stale(View centre, double radius) const {
  return kernel_ == Kernel::regression || kernel_ == Kernel::sobolev || updates_ >= order() ||
         std::max(distance_between(centre, origin_), unit_) > kFarthestOrigin * radius ||
         !(drift_ <= kMostDrift);
}

void InterpolationSystem::probe(View position) {
  copy(position, probed_);
  const View basis = basis_at(position);
  const View y = basis.subspan(1, dimension());
  const Span solved = Span(solved_).first(order());
  multiply_symmetric(inverse_, basis, solved);
  const double diagonal = kernel_ == Kernel::cubic ? 0 : square(dot(y, y)) / 2 + ridge(y);
  schur_ = std::max(0.0, diagonal - dot(basis, solved));  // only rounding makes it negative
  drift_ = std::abs(std::reduce(lagrange_values().begin(), lagrange_values().end()) - 1);
}

double InterpolationSystem::gain_from_replacing(Index j) const {
  const Index k = first_weight() + j;
  return std::max(0.0, inverse_(k, k)) * schur_ + square(solved_[k]);
}

double InterpolationSystem::gain_from_appending(double length) const {
  const double reach = length / unit_;
  return schur_ / (cubed(reach) * (kernel_ == Kernel::cubic ? 1 : reach));
}

// The update of Powell (2004), with its symbols.
void InterpolationSystem::replace(Index j) {
  const Index k = first_weight() + j;
  const double alpha = std::max(0.0, inverse_(k, k));
  const double tau = solved_[k];
  const double sigma = gain_from_replacing(j);
  const Span column = Span(work_).first(order());
  const Span miss = Span(solved_).first(order());
  lagrange_function(j, column);
  scale(miss, -1);
  miss[k] += 1;
  for (Index i = 0; i < order(); ++i) {
    const Span below = inverse_.column(i).subspan(i, order() - i);
    add_scaled(below, (alpha * miss[i] + tau * column[i]) / sigma, miss.subspan(i));
    add_scaled(below, (tau * miss[i] - schur_ * column[i]) / sigma, column.subspan(i));
  }
  place(j, probed_);
  ++updates_;
}

// The inverse of a bordered matrix.
void InterpolationSystem::append() {
  const Index k = order();
  for (Index i = 0; i <= k; ++i) inverse_(k, i) = 0;
  solved_[k] = -1;
  add_outer_product(inverse_, 1 / schur_, View(solved_).first(k + 1));
  place(count_, probed_);
  ++updates_;
}

// The removal adds slope^2 / inverse(k, k) to the variance of the model's gradient, where the slope is that
// of the point's Lagrange function.
double InterpolationSystem::loss_from_removing(Index j, View centre, double radius) const {
  const Index k = first_weight() + j;
  if (!(inverse_(k, k) > 0)) return kInfinity;
  const Span lagrange = Span(basis_).first(order());
  lagrange_function(j, lagrange);
  gradient_at(centre, lagrange, slope_);
  const double reach = radius / unit_;
  return unit_ * norm(slope_) /
         std::sqrt(inverse_(k, k) * (kernel_ == Kernel::cubic ? reach : square(reach)));
}

void InterpolationSystem::remove(Index j) {
  const Index k = first_weight() + j;
  const Index last = order() - 1;
  const Span column = Span(work_).first(order());
  lagrange_function(j, column);
  add_outer_product(inverse_, -1 / column[k], column);
  if (k < last) {
    swap_symmetrically(inverse_, k, last);
    place(j, position(count_ - 1));
  }
  --count_;
  ++updates_;
}

void InterpolationSystem::lagrange_function(Index j, Span coefficients) const {
  for (Index i = 0; i < order(); ++i) coefficients[i] = entry(i, first_weight() + j);
}

void InterpolationSystem::lagrange_functions(DenseMatrix& out) const {
  out.resize(order(), count_);
  for (Index j = 0; j < count_; ++j) lagrange_function(j, out.column(j));
}

void InterpolationSystem::fit(View values, Span coefficients) const {
  const Span right_side = Span(work_).first(order());
  fill(right_side, 0);
  copy(values, right_side.subspan(first_weight()));
  multiply_symmetric(inverse_, right_side, coefficients);
}

void InterpolationSystem::basis_gradients_at(View position, DenseMatrix& out) const {
  localize(position, local_);
  out.resize(dimension(), order());
  fill(out.values().first(dimension() * first_weight()), 0);
  for (Index i = 0; i < dimension(); ++i) out(i, i + 1) = 1 / unit_;
  for (Index j = 0; j < count_; ++j) {
    const View y = locals_.column(j);
    const Span gradient = out.column(first_weight() + j);
    if (kernel_ == Kernel::cubic) {
      const double rate = 3 * distance_between(local_, y) / unit_;
      combine(gradient, rate, local_, -rate, y);
    } else {
      assign_scaled(gradient, dot(local_, y) / unit_, y);
    }
  }
}

void InterpolationSystem::gradient_at(View position, View coefficients, Span out) const {
  if (kernel_ == Kernel::cubic) {
    basis_gradients_at(position, spokes_);
    return multiply(spokes_, coefficients, out);
  }
  const Span rates = Span(work_).first(count_);
  localize(position, local_);
  multiply_transposed(locals_, local_, rates);
  for (Index j = 0; j < count_; ++j) rates[j] *= coefficients[first_weight() + j];
  copy(coefficients.subspan(1, dimension()), out);
  add_product(locals_, rates, out);
  scale(out, 1 / unit_);
}

// Each term adds a multiple of the outer product of a spoke: y_j, or for the cubic kernel y_j - y.
void InterpolationSystem::hessian_at(View position, View coefficients, DenseMatrix& out) const {
  localize(position, local_);
  spokes_.resize(dimension(), count_);
  weighted_spokes_.resize(dimension(), count_);
  double diagonal = 0;
  for (Index j = 0; j < count_; ++j) {
    const Span spoke = spokes_.column(j);
    double weight = coefficients[first_weight() + j] / square(unit_);
    copy(locals_.column(j), spoke);
    if (kernel_ == Kernel::cubic) {
      add_scaled(spoke, -1, local_);
      weight *= 3 * normalize(spoke);
      diagonal += weight;
    }
    assign_scaled(weighted_spokes_.column(j), weight, spoke);
  }
  multiply(weighted_spokes_, Transpose::no, spokes_, Transpose::yes, out);
  for (Index i = 0; i < dimension(); ++i) out(i, i) += diagonal;
}

}  // namespace cordon
