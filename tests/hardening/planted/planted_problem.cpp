#include "hardening/planted/planted_problem.hpp"

#include <numeric>

namespace cordon::test {
namespace {

using enum Shape::Cost;

constexpr std::array kShapes{
    Shape{.name = "one variable", .n = 1, .cost = quartic},
    Shape{.name = "objective", .cost = quartic},
    Shape{.name = "preconditioned", .cost = quartic, .has_preconditioner = true},
    Shape{.name = "box", .cost = quartic, .active_bounds = 2},
    Shape{.name = "kinks", .n = 4, .cost = kinked},
    Shape{.name = "equations", .loss = "squares", .has_root = true},
    Shape{.name = "fit", .loss = "squares", .active_bounds = 2},
    Shape{.name = "robust fit", .loss = "huber"},
    Shape{.name = "l1 fit", .n = 4, .loss = "l1", .active_bounds = 1},
    Shape{.name = "own loss", .n = 3, .loss = "own"},
    Shape{.name = "equalities", .cost = quartic, .linear_equalities = 1, .nonlinear_equalities = 2},
    Shape{.name = "linear program",
          .n = 4,
          .cost = linear,
          .active_bounds = 1,
          .linear_equalities = 1,
          .linear_inequalities = 2},
    Shape{.name = "quadratic program",
          .cost = quadratic,
          .active_bounds = 1,
          .linear_equalities = 1,
          .linear_inequalities = 2},
    Shape{.name = "all constraints",
          .cost = quartic,
          .active_bounds = 1,
          .linear_equalities = 1,
          .linear_inequalities = 1,
          .nonlinear_equalities = 1,
          .nonlinear_inequalities = 1},
    Shape{.name = "constrained fit", .loss = "squares", .linear_equalities = 1, .nonlinear_inequalities = 1},
    Shape{.name = "constrained l1 fit", .n = 4, .loss = "l1", .nonlinear_inequalities = 1},
};

void scale_polynomial(Polynomial& function, double factor) {
  for (Term& term : function) term.coefficient *= factor;
}

// Adds the parts one by one, each with a multiplier, and lets the last one cancel the Lagrangian's gradient.
// Whatever is active leans on a variable of its own, so that the active gradients are independent.
class Planter {
 public:
  Planter(PlantedProblem& problem, std::uint64_t seed)
      : problem_(problem), shape_(problem.shape), dice_(seed), imbalance_(shape_.n) {}

  void plant() {
    for (Index j = 0; j < shape_.n; ++j) {
      problem_.solution.push_back(dice_.between(-2, 2));
      problem_.start.push_back(problem_.solution[j] + dice_.sign() * dice_.between(0.5, 1));
    }
    if (shape_.active_bounds > 0) add_bounds();
    add_rows(problem_.linear, shape_.linear_equalities, shape_.linear_inequalities, 0);
    add_rows(problem_.nonlinear, shape_.nonlinear_equalities, shape_.nonlinear_inequalities, kBend);
    if (shape_.loss != nullptr) add_residuals();
    if (shape_.cost != none) add_objective();
  }

 private:
  static constexpr double kBend = 0.03;

  Polynomial function_along(Index j, double bend, double multiplier) {
    Polynomial function{{dice_.between(1, 2), {j}}};
    for (int k = 0; k < 2; ++k) function.push_back({dice_.between(-0.3, 0.3), {dice_.below(shape_.n)}});
    for (const Term& term : function) imbalance_[term.variables[0]] += multiplier * term.coefficient;
    if (bend == 0) return function;
    const Index other = dice_.below(shape_.n);
    function.insert(function.end(), {{bend, {j, j}}, {bend, {j, other}}, {bend, {other, other}}});
    return function;
  }

  void balance(Polynomial& function, double multiplier) const {
    for (Index j = 0; j < shape_.n; ++j) function.push_back({-imbalance_[j] / multiplier, {j}});
  }

  void add_bounds() {
    for (Index j = 0; j < shape_.n; ++j) {
      problem_.lower[j] = problem_.solution[j] - dice_.between(1.5, 3);
      if (j % 2 == 0) problem_.upper[j] = problem_.solution[j] + dice_.between(1.5, 3);
    }
    for (; next_ < shape_.active_bounds; ++next_) {
      const double side = problem_.start[next_] < problem_.solution[next_] ? 1 : -1;
      (side > 0 ? problem_.upper : problem_.lower)[next_] = problem_.solution[next_];
      imbalance_[next_] += side * dice_.between(0.5, 1);
    }
  }

  void add_rows(std::vector<PlantedRow>& rows, Index equalities, Index inequalities, double bend) {
    for (Index i = 0; i < equalities; ++i)
      rows.push_back({function_along(next_++, bend, dice_.between(-1, 1)), 0, 0});
    for (Index i = 0; i < inequalities; ++i) {
      rows.push_back({function_along(next_++, bend, dice_.between(0.5, 1)), -kInfinity, 0});
      rows.push_back({function_along(dice_.below(shape_.n), bend, 0), -dice_.between(1, 2), 3});
    }
  }

  // With a nonsmooth loss the first residuals vanish, and take multipliers inside (-1, 1).
  void add_residuals() {
    const std::string_view loss = shape_.loss;
    const bool is_smooth = loss == "squares" || loss == "huber";
    for (Index j = is_smooth ? 0 : next_; j < shape_.n; ++j) {
      const double multiplier = shape_.has_root ? 0 : dice_.between(-0.3, 0.3);
      problem_.residuals.push_back(function_along(j, kBend, multiplier));
      if (is_smooth) problem_.residuals.back().push_back({multiplier, {}});
    }
    if (shape_.has_root) return;
    problem_.residuals.push_back({{loss == "squares" ? 1.0 : 20.0, {}}});
    balance(problem_.residuals.back(), 1);
  }

  void add_objective() {
    Polynomial& f = problem_.objective;
    f.push_back({dice_.between(-3, 3), {}});
    for (Index j = 0; j < shape_.n && shape_.cost != linear; ++j) {
      f.push_back({dice_.between(1, 3), {j, j}});
      if (j > 0) f.push_back({dice_.between(-0.5, 0.5), {j - 1, j}});
      if (shape_.cost != quadratic) f.push_back({dice_.between(0.1, 1), {j, j, j, j}});
    }
    for (int k = 0; k < 2 && shape_.cost == kinked; ++k)
      problem_.kinks.push_back(function_along(next_++, 0, dice_.between(-0.5, 0.5)));
    balance(f, 1);
  }

  PlantedProblem& problem_;
  const Shape& shape_;
  Dice dice_;
  Vector imbalance_;
  Index next_ = 0;
};

}  // namespace

std::span<const Shape> all_shapes() { return kShapes; }

const Shape& shape_named(std::string_view name) { return *std::ranges::find(kShapes, name, &Shape::name); }

PlantedProblem::PlantedProblem(const Shape& shape, std::uint64_t seed)
    : shape(shape), lower(shape.n, -kInfinity), upper(shape.n, kInfinity), units(shape.n, 1) {
  Planter(*this, seed).plant();
}

double PlantedProblem::value(const Polynomial& function, View x) const {
  double sum = 0;
  for (const Term& term : function) sum += term.at(x, solution);
  return sum;
}

double PlantedProblem::cost(View x) const {
  double sum = value(objective, x);
  for (const Polynomial& kink : kinks) sum += std::abs(value(kink, x));
  for (const Polynomial& residual : residuals) {
    const std::string_view loss = shape.loss;
    const double size = std::abs(value(residual, x));
    const double inside = loss == "huber" ? std::min(size, loss_scale) : size;
    sum += loss == "squares" || loss == "huber" ? inside * (size - inside / 2) : size;
  }
  return sum;
}

double PlantedProblem::violation(View x) const {
  double worst = 0;
  for (const auto* rows : {&linear, &nonlinear}) {
    for (const PlantedRow& row : *rows)
      worst = std::max({worst, row.lower - value(row.function, x), value(row.function, x) - row.upper});
  }
  return worst;
}

bool PlantedProblem::is_inside_bounds(View x) const {
  for (Index j = 0; j < shape.n; ++j) {
    if (!(std::isfinite(x[j]) && lower[j] <= x[j] && x[j] <= upper[j])) return false;
  }
  return true;
}

double PlantedProblem::error(View x) const {
  double worst = 0;
  for (Index j = 0; j < shape.n; ++j) worst = std::max(worst, std::abs(x[j] - solution[j]) / units[j]);
  return worst;
}

std::vector<Polynomial*> PlantedProblem::functions() {
  std::vector<Polynomial*> all;
  if (!objective.empty()) all.push_back(&objective);
  for (auto* group : {&kinks, &residuals}) {
    for (Polynomial& function : *group) all.push_back(&function);
  }
  for (auto* rows : {&linear, &nonlinear}) {
    for (PlantedRow& row : *rows) all.push_back(&row.function);
  }
  return all;
}

void PlantedProblem::scale_cost(double factor) {
  cost_unit *= factor;
  scale_polynomial(objective, factor);
  for (Polynomial& kink : kinks) scale_polynomial(kink, factor);
  if (shape.loss == nullptr) return;
  const std::string_view loss = shape.loss;
  if (loss == "squares" || loss == "huber") factor = std::sqrt(factor);
  if (loss == "huber") loss_scale *= factor;
  for (Polynomial& residual : residuals) scale_polynomial(residual, factor);
}

void PlantedProblem::scale_variables(View factors) {
  for (Vector* values : {&solution, &start, &lower, &upper, &units}) {
    for (Index j = 0; j < shape.n; ++j) (*values)[j] *= factors[j];
  }
  for (Polynomial* function : functions()) {
    for (Term& term : *function) {
      for (const Index j : term.variables) term.coefficient /= factors[j];
    }
  }
}

void PlantedProblem::scale_rows(double spread, Dice& dice) {
  row_unit *= spread;
  for (auto* rows : {&linear, &nonlinear}) {
    for (PlantedRow& row : *rows) {
      const double factor = std::pow(spread, dice.between(-1, 1));
      scale_polynomial(row.function, factor);
      row.lower *= factor;
      row.upper *= factor;
    }
  }
}

void PlantedProblem::permute(Dice& dice) {
  Indices place(shape.n);
  std::iota(place.begin(), place.end(), 0);
  dice.shuffle(place);
  for (Vector* values : {&solution, &start, &lower, &upper, &units}) {
    const Vector before = *values;
    for (Index j = 0; j < shape.n; ++j) (*values)[place[j]] = before[j];
  }
  for (Polynomial* function : functions()) {
    for (Term& term : *function) {
      for (Index& j : term.variables) j = place[j];
    }
  }
  dice.shuffle(residuals);
  dice.shuffle(linear);
  dice.shuffle(nonlinear);
}

// No shape has both an objective and residuals, so twice the residuals have the same minimizer.
void PlantedProblem::repeat_rows() {
  const auto repeat = [](auto& rows) {
    const auto once = rows;
    rows.insert(rows.end(), once.begin(), once.end());
  };
  repeat(residuals);
  repeat(linear);
  repeat(nonlinear);
}

void PlantedProblem::add_fixed_variables(Dice& dice) {
  for (int k = 0; k < 2; ++k) {
    const double at = k * dice.between(-2, 2);
    for (Vector* values : {&solution, &lower, &upper}) values->push_back(at);
    start.push_back(at + 1);
    units.push_back(1);
    for (Polynomial* function : functions()) function->push_back({dice.between(-1, 1), {shape.n}});
    ++shape.n;
  }
}

}  // namespace cordon::test
