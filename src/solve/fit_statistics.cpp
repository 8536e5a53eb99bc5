#include "solve/fit_statistics.hpp"

#include <array>

#include "solve/covariance.hpp"

namespace cordon {
namespace {

constexpr auto kStatisticNames =
    std::to_array<std::string_view>({"jacobian", "covariance", "unscaled_covariance", "standard_errors",
                                     "rank", "degrees_of_freedom", "residual_variance"});

bool is_near(double distance, double size, double tolerance) {
  return distance <= tolerance * std::max(1.0, std::abs(size));
}

// A variable is held by a bound that it is on, or that an interior method has all but reached.
Indices free_variables(const Context& context) {
  const Box& bounds = context.problem.bounds;
  const View x = context.iterate.point.x;
  const View gradient = context.kkt.gradient();
  Indices free;
  free.reserve(x.size());
  for (Index j = 0; j < context.problem.n; ++j) {
    const double room = bounds.room(j, x[j], -gradient[j]);
    const bool is_pressed = is_near(room, x[j], 1e-7) && room < std::abs(gradient[j]) * 1e-3;
    if (x[j] > bounds.lower(j) && x[j] < bounds.upper(j) && !is_pressed) free.push_back(j);
  }
  return free;
}

DenseMatrix active_rows(const Context& context) {
  const Box& limits = context.evaluator.row_limits();
  const View values = context.iterate.point.constraints;
  Indices place(values.size(), -1);
  Index count = 0;
  for (Index i = 0; i < std::ssize(values); ++i) {
    const double room = std::min(limits.room(i, values[i], -1), limits.room(i, values[i], 1));
    if (is_near(room, values[i], 1e-7)) place[i] = count++;
  }
  DenseMatrix rows(count, context.problem.n);
  const Matrix& jacobian = context.iterate.derivatives.constraint_jacobian;
  jacobian.for_each([&](Index i, Index j, Index slot) {
    if (place[i] >= 0) rows(place[i], j) = jacobian.values()[slot];
  });
  return rows;
}

FitData gather(Context& context) {
  const Problem& problem = context.problem;
  const View r = context.iterate.point.residuals;
  const View slopes = context.kkt.weights().residuals;
  const Scaling& units = context.evaluator.scaling();
  FitData data{.scales = units.variables,
               .free = free_variables(context),
               .active_rows = active_rows(context),
               .tangents = context.iterate.derivatives.tangents,
               .weighted_squares = dot(r, slopes) * units.cost,
               .observations = std::ssize(r) - std::ranges::count(problem.residual_weights, 0.0),
               .is_differenced = context.first.differences() != nullptr};
  if (problem.named_loss) {
    data.weights.resize(r.size());
    problem.loss().reweight(r, data.weights);
  }
  data.jacobian = std::move(context.iterate.derivatives.residual_jacobian);
  if (units.residuals != 1) scale(data.jacobian.values(), units.residuals);
  return data;
}

}  // namespace

void report_fit_statistics(Context& context, Result& result) {
  constexpr Index kMostConstraintEntries = 10'000'000;
  const Problem& problem = context.problem;
  if (problem.residuals.size == 0 || !problem.loss().is_smooth()) return;
  const char* obstacle = problem.residuals.has_only_products() || problem.constraints.has_only_products()
                             ? "it needs the Jacobians as matrices, not as products"
                         : !context.iterate.has_derivatives ? "the solve ended at a point without a Jacobian"
                         : !problem.manifolds.are_small()   ? "a manifold is too large to have a basis"
                         : problem.rows() * problem.n > kMostConstraintEntries
                             ? "the constraints are too many for a dense null space"
                             : nullptr;
  if (obstacle != nullptr) {
    for (const std::string_view name : kStatisticNames) result.set(name, Result::Missing{obstacle});
    return;
  }

  const auto fit = make_recycled<Covariance>(gather(context));
  result.keep(fit);
  const auto defer = [&](std::string_view name, Index size, void (*write)(Covariance&, Span)) {
    result.set(name, Result::Deferred{size, [&source = *fit, write](Span out) { write(source, out); }});
  };
  const Index n = problem.n;
  defer("jacobian", problem.residuals.size * n, [](Covariance& c, Span out) { c.copy_jacobian(out); });
  using Selection = Covariance::Selection;
  const auto defer_selection = [&](std::string_view name, void (*write)(Covariance&, Selection, double*)) {
    result.set(name,
               Result::Deferred{n * n, [&source = *fit, write](Span out) { write(source, {}, out.data()); },
                                [&source = *fit, write](std::span<const Index> variables, double* out) {
                                  write(source, variables, out);
                                }});
  };
  defer_selection("covariance", [](Covariance& c, Selection s, double* out) {
    c.copy_matrix(c.residual_variance(), s, out);
  });
  defer_selection("unscaled_covariance",
                  [](Covariance& c, Selection s, double* out) { c.copy_matrix(1, s, out); });
  defer("standard_errors", n, [](Covariance& c, Span out) { c.copy_standard_errors(out); });
  defer("rank", 1, [](Covariance& c, Span out) { out[0] = static_cast<double>(c.rank()); });
  defer("degrees_of_freedom", 1,
        [](Covariance& c, Span out) { out[0] = static_cast<double>(c.degrees_of_freedom()); });
  defer("residual_variance", 1, [](Covariance& c, Span out) { out[0] = c.residual_variance(); });
}

}  // namespace cordon
