#include "solve/derivative_check.hpp"

#include "problem/derivatives/second_derivatives.hpp"
#include "problem/ordinary_problem.hpp"

namespace cordon {
namespace {

// A function of x with a vector of values, and what the user says are the columns of its derivative.
struct Claim {
  std::string_view name;
  Index rows;
  std::function<bool(Point& at, Span values)> function;
  std::function<bool(Index j, Span column)> column;
};

struct Suspect {
  double error;
  String line;
};

class Checker {
 public:
  Checker(const Problem& problem, View x, double tolerance)
      : evaluator_(problem, {}, 0),
        problem_(evaluator_.problem()),
        tolerance_(tolerance),
        first_(evaluator_, Storage::automatic, Differencing::central, x),
        unit_(problem.n) {
    centre_.point.x.assign(x.begin(), x.end());
    if (!evaluator_.evaluate(centre_.point) || !first_.evaluate(centre_)) {
      fail(Fault::start, "the problem or its derivatives have no value at x", blame_groups(problem_));
    }
  }

  void check_first_derivatives();
  void check_second_derivatives(std::string_view name, const HessianTerm& term, const Weights& weights);
  Result report();
  const Problem& problem() const { return problem_; }

 private:
  void check(const Claim& claim);
  bool estimate_column(const Claim& claim, Index j, double relative_step, View centre, Span out);
  View x() const { return centre_.point.x; }
  View unit(Index j) {
    fill(unit_, 0);
    unit_[j] = 1;
    return unit_;
  }

  Evaluator evaluator_;
  const Problem& problem_;
  double tolerance_;
  FirstDerivatives first_;
  Iterate centre_;
  Vector unit_;
  Index checked_ = 0;
  Index suspect_count_ = 0;
  double largest_error_ = 0;
  List<Suspect> worst_;
};

bool Checker::estimate_column(const Claim& claim, Index j, double relative_step, View centre, Span out) {
  const double typical = problem_.scales.empty() ? 1 : problem_.scales[j];
  const Stencil stencil =
      Stencil::central(problem_.bounds, j, x()[j], relative_step * std::max(typical, std::abs(x()[j])));
  Point at{centre_.point.x};
  Vector far(claim.rows);
  at.x[j] = x()[j] + stencil.near;
  if (stencil.near == 0 || !claim.function(at, out)) return false;
  at.x[j] = x()[j] + stencil.far;
  if (!claim.function(at, far)) return false;
  for (Index i = 0; i < claim.rows; ++i) out[i] = stencil.slope(out[i] - centre[i], far[i] - centre[i]);
  return true;
}

// Two steps give two estimates, and the gap between them shows how far they can be trusted.
void Checker::check(const Claim& claim) {
  constexpr std::size_t kMostLines = 20;
  constexpr double kStep = 1e-5;
  Vector centre(claim.rows);
  Vector given(claim.rows);
  Vector fine(claim.rows);
  Vector coarse(claim.rows);
  Point at{centre_.point.x};
  if (!claim.function(at, centre)) return;
  for (Index j = 0; j < problem_.n; ++j) {
    if (!claim.column(j, given)) fail(Fault::start, "the ", claim.name, " has no value at x");
    if (!estimate_column(claim, j, kStep, centre, fine) ||
        !estimate_column(claim, j, 3 * kStep, centre, coarse))
      continue;
    checked_ += claim.rows;
    const double least_size = 1e-4 * std::min(1.0, max_norm(fine));
    for (Index i = 0; i < claim.rows; ++i) {
      const double doubt = 2 * std::abs(fine[i] - coarse[i]) + 4 * kEpsilon * std::abs(centre[i]) / kStep;
      const double size = std::max({std::abs(given[i]), std::abs(fine[i]), least_size});
      const double excess = std::abs(given[i] - fine[i]) - doubt - kStep * kStep;
      const double error = excess > 0 ? excess / size : 0;
      largest_error_ = std::max(largest_error_, error);
      if (error <= tolerance_) continue;
      ++suspect_count_;
      const String place = claim.name == "gradient" ? text("[", j, "]") : text("[", i, ", ", j, "]");
      worst_.push_back({error, text(claim.name, place, " is ", Rounded{given[i], 8},
                                    ", but differences give ", Rounded{fine[i], 8})});
      std::ranges::stable_sort(worst_, std::greater<>(), &Suspect::error);
      if (worst_.size() > kMostLines) worst_.pop_back();
    }
  }
}

void Checker::check_first_derivatives() {
  const auto values_of = [this](auto part) {
    return [this, part](Point& at, Span out) {
      return evaluator_.evaluate(at) && (copy(part(at).first(out.size()), out), true);
    };
  };
  if (problem_.objective.has_gradient()) {
    check({"gradient", 1, values_of([](const Point& at) { return View(&at.objective, 1); }),
           [&](Index j, Span out) { return out[0] = centre_.derivatives.gradient[j], true; }});
  }
  const auto check_function = [&](const VectorFunction& function, Vector Point::*part, const Matrix& jacobian,
                                  std::string_view matrix_name, std::string_view product_name,
                                  std::string_view transposed_name) {
    const auto values = values_of([part](const Point& at) { return View(at.*part); });
    if (function.jacobian) {
      check({matrix_name, function.size, values, [&](Index j, Span out) {
               fill(out, 0);
               jacobian.for_each_in_column(j, [&](Index i, Index slot) {
                 if (i < function.size) out[i] = jacobian.values()[slot];
               });
               return true;
             }});
    }
    if (!function.jacobian_product) return;
    check({product_name, function.size, values, [&](Index j, Span out) {
             return evaluator_.jacobian_product(function, x(), Transpose::no, unit(j), out);
           }});
    // J'w is the gradient of w'r.
    Vector weights(function.size);
    Vector gradient(problem_.n);
    fill_scrambled(weights);
    const bool defined = evaluator_.jacobian_product(function, x(), Transpose::yes, weights, gradient);
    check({transposed_name, 1,
           [&](Point& at, Span out) {
             return evaluator_.evaluate(at) && (out[0] = dot(weights, at.*part), true);
           },
           [&](Index j, Span out) { return out[0] = gradient[j], defined; }});
  };
  check_function(problem_.residuals, &Point::residuals, centre_.derivatives.residual_jacobian,
                 "residual Jacobian", "residual Jacobian product", "transposed residual Jacobian product");
  check_function(problem_.constraints, &Point::constraints, centre_.derivatives.constraint_jacobian,
                 "constraint Jacobian", "constraint Jacobian product",
                 "transposed constraint Jacobian product");
}

void Checker::check_second_derivatives(std::string_view name, const HessianTerm& term,
                                       const Weights& weights) {
  const Index n = problem_.n;
  const View own_weights =
      weights.constraints.empty() ? weights.residuals : weights.constraints.first(problem_.constraints.size);
  Derivatives derivatives;
  const auto gradient = [&](Point& at, Span out) {
    return first_.evaluate_afresh(at, derivatives) &&
           first_.weighted_gradient(at.x, derivatives, weights, out);
  };
  if (term.values) {
    Vector values(term.layout->count());
    const bool defined = evaluator_.hessian(term, x(), weights.objective, own_weights, values);
    check({name, n, gradient, [&](Index j, Span out) {
             fill(out, 0);
             if (term.layout->is_dense()) {
               const bool by_rows = term.layout->form() == Layout::Form::dense_rows;
               for (Index i = 0; i < n; ++i) out[i] = values[by_rows ? i * n + j : j * n + i];
               return defined;
             }
             term.layout->for_each([&](Index row, Index col, Index k) {
               if (row == j || col == j) out[row + col - j] += values[k];
             });
             return defined;
           }});
  }
  if (!term.product) return;
  check({text(name, " product"), n, gradient, [&](Index j, Span out) {
           return evaluator_.hessian_product(term, x(), weights.objective, own_weights, unit(j), out);
         }});
}

Result Checker::report() {
  String lines =
      text(suspect_count_, " of ", checked_, " derivatives differ from finite differences by more than ",
           tolerance_, ". Indices count from 0.");
  for (const Suspect& suspect : worst_) lines += text("\n", suspect.line);
  Result result;
  result.set("error", largest_error_);
  result.set("suspects", suspect_count_);
  result.set("checked", checked_);
  result.set("report", std::move(lines));
  return result;
}

}  // namespace

// The derivatives are those of the plain formulas, so manifolds and players play no part.
Result check_derivatives(const Problem& given, const double* x, double tolerance) {
  Problem problem = given;
  problem.manifolds = {};
  if (problem.loss().rivalry() == Rivalry::players) problem.named_loss = nullptr;
  if (std::optional<Problem> ordinary = make_ordinary(problem, 1)) problem = std::move(*ordinary);
  if (!(tolerance > 0)) fail(Fault::argument, "tolerance = ", tolerance, " must be positive");
  Checker checker(problem, finite_array("x", x, problem.n), tolerance);
  // Weights without a pattern, so that no two errors cancel.
  Vector residual_weights(problem.residuals.size);
  Vector multipliers(problem.rows());
  fill_scrambled(residual_weights);
  fill_scrambled(multipliers);
  checker.check_first_derivatives();
  checker.check_second_derivatives("Hessian", checker.problem().objective.hessian, {});
  checker.check_second_derivatives("residual Hessian", checker.problem().residuals.hessian,
                                   {0, residual_weights, {}});
  checker.check_second_derivatives("Lagrangian Hessian", checker.problem().constraints.hessian,
                                   {0.75, {}, multipliers});
  return checker.report();
}

}  // namespace cordon
