#include "problem/derivatives/differences.hpp"

#include <array>

namespace cordon {
namespace {

// Relative steps: the square and cube roots of the precision of a double, and the cube root of a float's.
constexpr double kForwardStep = 1.5e-8;
constexpr double kCentralStep = 6e-6;
constexpr double kWideStep = 5e-3;
// A change of fewer ulps than this says little about the slope.
constexpr double kVisibleUlps = 1e4;

bool is_sparse(const VectorFunction& function) {
  return function.jacobian_layout && !function.jacobian_layout->is_dense();
}

}  // namespace

Differences::Differences(Evaluator& evaluator, Parts missing, Differencing scheme, View start)
    : evaluator_(evaluator),
      missing_(missing),
      is_central_(scheme != Differencing::forward),
      typical_(start.size()),
      widths_(start.size(), scheme == Differencing::wide ? kWideStep / kCentralStep : 1),
      samples_(start.size()),
      stencils_(start.size()) {
  const Problem& problem = evaluator.problem();
  const VectorFunction& r = problem.residuals;
  const VectorFunction& c = problem.constraints;
  std::ranges::transform(start, typical_.begin(),
                         [](double x) { return x == 0 ? 1 : std::min(1.0, std::abs(x)); });

  has_pattern_ =
      !missing.objective && (!missing.residuals || is_sparse(r)) && (!missing.constraints || is_sparse(c));
  if (has_pattern_) {
    Coordinates entries;
    if (missing.residuals) r.jacobian_layout->for_each([&](Index i, Index j, Index) { entries.add(i, j); });
    if (missing.constraints)
      c.jacobian_layout->for_each([&](Index i, Index j, Index) { entries.add(r.size + i, j); });
    Indices slots;
    pattern_ = compress(r.size + c.size, problem.n, entries, slots);
  }
  colouring_ = has_pattern_ ? Colouring::of_columns(pattern_) : Colouring::separate(problem.n);
}

void Differences::rescale(const Scaling& change) {
  for (Index j = 0; j < std::ssize(change.variables); ++j) {
    if (change.variables[j] != 1) typical_[j] = 1;
  }
  calibrated_at_.clear();
}

double Differences::step(Index j, double x) const {
  return (is_central_ ? widths_[j] * kCentralStep : kForwardStep) * std::max(std::abs(x), typical_[j]);
}

double Differences::error(const Point& point, Index j, double weight, double magnitude) const {
  const double measured = calibrated_at_.empty() ? 0 : weight * errors_[j];
  return std::max(measured, 2 * kEpsilon * magnitude / step(j, point.x[j]));
}

bool Differences::is_too_coarse_for(View x, View step) const {
  constexpr double kStencilsPerStep = 100;
  if (is_central_) return false;
  for (Index j = 0; j < std::ssize(x); ++j) {
    if (std::abs(step[j]) > kStencilsPerStep * this->step(j, x[j])) return false;
  }
  return true;
}

// Calls visit(derivative, value, near value, far value) for each missing derivative by x_j.
template <class Visit>
void Differences::for_each_output(const Point& point, Index j, Derivatives& out, Visit visit) const {
  const Point& near = stencils_[j].near != 0 ? near_ : point;
  const Point& far = stencils_[j].far != 0 ? far_ : point;
  const auto visit_block = [&](Matrix& jacobian, Vector Point::*values, Index first, Index size) {
    const Span stored = jacobian.values();
    const auto visit_row = [&](Index i, Index slot) {
      if (i >= 0 && i < size) visit(stored[slot], (point.*values)[i], (near.*values)[i], (far.*values)[i]);
    };
    if (!has_pattern_ || !jacobian.is_dense()) return jacobian.for_each_in_column(j, visit_row);
    for (const Index row : pattern_.column(j)) visit_row(row - first, row - first + j * jacobian.rows());
  };
  const Index m = evaluator_.problem().residuals.size;
  if (missing_.objective) visit(out.gradient[j], point.objective, near.objective, far.objective);
  if (missing_.residuals) visit_block(out.residual_jacobian, &Point::residuals, 0, m);
  if (missing_.constraints) {
    visit_block(out.constraint_jacobian, &Point::constraints, m, evaluator_.problem().constraints.size);
  }
}

// A variable that has shrunk far below its start shows it by functions that change wholly within its old
// size.
void Differences::store_slopes(const Point& point, Index j, Derivatives& out) {
  constexpr double kClearlyShorter = 1e-3;
  if (widths_[j] == 0) return;
  Sample& sample = samples_[j] = {};
  for_each_output(point, j, out, [&](double& derivative, double value, double near, double far) {
    const double slope = stencils_[j].slope(near - value, far - value);
    sample.revision = std::max(sample.revision, std::abs(slope - std::exchange(derivative, slope)));
    sample.slope = std::max(sample.slope, std::abs(slope));
    sample.curvature =
        std::max(sample.curvature, std::abs(stencils_[j].curvature(near - value, far - value)));
    sample.value = std::max(sample.value, std::abs(value));
    sample.is_visible = sample.is_visible || near != value || far != value;
  });
  const double size = std::max(1.0, sample.value);
  const double length = std::min(size / sample.slope, std::sqrt(size / sample.curvature));
  if (length < kClearlyShorter * typical_[j] && widths_[j] == 1)
    typical_[j] = std::max(length, kClearlyShorter * typical_[j]);
}

bool Differences::estimate(const Point& point, Derivatives& out) {
  if (estimator_) return estimator_(point, missing_, widths_[0] * kCentralStep, out);
  near_.x = point.x;
  far_.x = point.x;

  for (Index g = 0, evaluated_to = 0; g < colouring_.size(); ++g) {
    if (g == evaluated_to && evaluator_.problem().batch) evaluated_to = evaluate_ahead(point, g);
    const Group group = colouring_.group(g);
    do {
      if (!sample(point, group)) return false;
    } while (widen_blind_steps(point, group, out));
    for (const Index j : group) store_slopes(point, j, out);
  }
  has_estimated_ = true;
  return all_finite(out.gradient) && all_finite(out.residual_jacobian.values()) &&
         all_finite(out.constraint_jacobian.values());
}

// A small start suggests a small variable, but may be an accident. If a step of that scale is lost in the
// rounding of every function, the scale grows. Near a minimizer a forward step is lost at any scale, so
// those are judged only the first time.
bool Differences::widen_blind_steps(const Point& point, Group group, Derivatives& out) {
  constexpr double kGrowth = 100;
  if (has_estimated_ && !is_central_) return false;
  bool widened = false;
  for (const Index j : group) {
    const double scale = std::max(typical_[j], std::abs(point.x[j]));
    if (scale >= 1 || widths_[j] != 1 || stencils_[j].near == 0) continue;
    bool visible = false;
    for_each_output(point, j, out, [&](double& /*derivative*/, double value, double near, double /*far*/) {
      visible = visible || std::abs(near - value) > kVisibleUlps * kEpsilon * std::abs(value);
    });
    if (visible) continue;
    typical_[j] = std::min(1.0, std::max(kGrowth * scale, scale < kEpsilon ? std::sqrt(scale) : 0));
    widened = true;
  }
  return widened;
}

// Where the functions have no value, tries each side alone, and then much closer.
bool Differences::sample(const Point& point, Group group) {
  constexpr double kMuchCloser = 1e-4;
  return sample_side(point, group, Side::either, 1) || sample_side(point, group, Side::down, 1) ||
         sample_side(point, group, Side::up, 1) || sample_side(point, group, Side::either, kMuchCloser);
}

// False if some variable that is not fixed has no room on that side.
bool Differences::lay_stencils(const Point& point, Group group, Side side, double shrink) {
  const Box& bounds = evaluator_.problem().bounds;
  const auto make = is_central_ ? Stencil::central : Stencil::forward;
  for (const Index j : group) {
    stencils_[j] = make(bounds, j, point.x[j], shrink * step(j, point.x[j]), side);
    if (stencils_[j].near == 0 && !bounds.is_fixed(j) && widths_[j] > 0) return false;
  }
  return true;
}

bool Differences::moves_any(Group group, double Stencil::*offset) const {
  return std::ranges::any_of(group, [&](Index j) { return stencils_[j].*offset != 0; });
}

bool Differences::sample_side(const Point& point, Group group, Side side, double shrink) {
  return lay_stencils(point, group, side, shrink) && probe(point, group, &Stencil::near, near_) &&
         probe(point, group, &Stencil::far, far_);
}

bool Differences::probe(const Point& point, Group group, double Stencil::*offset, Point& at) {
  if (!moves_any(group, offset)) return true;
  for (const Index j : group) at.x[j] += stencils_[j].*offset;
  const bool defined = evaluate_probe(at);
  for (const Index j : group) at.x[j] = point.x[j];
  if (!evaluator_.problem().manifolds.empty()) at.x = point.x;
  return defined;
}

// Evaluates the stencils of as many groups as a batch of bounded memory holds, and returns the next group.
Index Differences::evaluate_ahead(const Point& point, Index first_group) {
  constexpr std::size_t kMostNumbers = 1U << 24U;
  const std::size_t numbers = point.x.size() + point.residuals.size() + point.constraints.size();
  std::size_t count = 0;
  Index g = first_group;
  for (; g < colouring_.size() && count * numbers < kMostNumbers; ++g) {
    const Group group = colouring_.group(g);
    if (!lay_stencils(point, group, Side::either, 1)) continue;
    for (double Stencil::*offset : {&Stencil::near, &Stencil::far}) {
      if (!moves_any(group, offset)) continue;
      if (count == ahead_.size()) ahead_.emplace_back();
      Vector& x = ahead_[count++].x = point.x;
      for (const Index j : group) x[j] += stencils_[j].*offset;
    }
  }
  is_ahead_defined_ = evaluator_.evaluate_all(std::span(ahead_).first(count), missing_);
  next_ahead_ = 0;
  return g;
}

// Points that were evaluated ahead are asked for in order, but a failure skips the rest of its stencil.
bool Differences::evaluate_probe(Point& at) {
  if (!is_ahead_defined_.empty()) evaluator_.problem().project(at.x);
  for (std::size_t k = next_ahead_; k < std::min(next_ahead_ + 2, is_ahead_defined_.size()); ++k) {
    if (ahead_[k].x != at.x) continue;
    swap(at, ahead_[k]);
    next_ahead_ = k + 1;
    return is_ahead_defined_[k];
  }
  return evaluator_.evaluate(at, missing_);
}

}  // namespace cordon
