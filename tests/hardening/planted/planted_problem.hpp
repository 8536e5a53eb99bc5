// Random problems that are built around a chosen solution, and changes of them that keep it.
#pragma once

#include <array>
#include <random>
#include <string>

#include "linalg/vector.hpp"

namespace cordon::test {

// The same numbers with every standard library.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  Index below(Index end) { return static_cast<Index>(engine_() % static_cast<std::uint64_t>(end)); }
  double between(double low, double high) {
    return low + (high - low) * 0x1p-53 * static_cast<double>(engine_() >> 11U);
  }
  double sign() { return below(2) == 0 ? 1 : -1; }
  template <class Range>
  const auto& one_of(const Range& range) {
    return range[below(std::ssize(range))];
  }
  template <class Range>
  void shuffle(Range& range) {
    for (Index k = std::ssize(range); k > 1; --k) std::swap(range[k - 1], range[below(k)]);
  }

 private:
  std::mt19937_64 engine_;
};

// A coefficient times a product of the variables' distances from the solution.
struct Term {
  double coefficient;
  Indices variables;

  double at(View x, View solution) const {
    double product = coefficient;
    for (const Index j : variables) product *= x[j] - solution[j];
    return product;
  }
};

using Polynomial = std::vector<Term>;

struct PlantedRow {
  Polynomial function;
  double lower, upper;
};

// The parts that a problem has.
struct Shape {
  enum class Cost { none, linear, quadratic, quartic, kinked };

  const char* name;
  Index n = 6;
  Cost cost = Cost::none;
  const char* loss = nullptr;  // "squares", "huber", "l1", or "own" for l1 by callbacks
  bool has_root = false;
  Index active_bounds = 0;
  Index linear_equalities = 0;
  Index linear_inequalities = 0;  // active ones; as many again are not
  Index nonlinear_equalities = 0;
  Index nonlinear_inequalities = 0;
  bool has_preconditioner = false;
};

std::span<const Shape> all_shapes();
const Shape& shape_named(std::string_view name);

// The Lagrangian is convex around the solution, and no other minimizer is near.
struct PlantedProblem {
  PlantedProblem(const Shape& shape, std::uint64_t seed);

  double value(const Polynomial& function, View x) const;
  double cost(View x) const;
  double violation(View x) const;
  bool is_inside_bounds(View x) const;
  // The largest distance of a variable from the solution, in that variable's unit.
  double error(View x) const;

  void scale_cost(double factor);
  void scale_variables(View factors);
  // Each by a factor of its own, from 1 / spread to spread.
  void scale_rows(double spread, Dice& dice);
  void permute(Dice& dice);
  void repeat_rows();
  void add_fixed_variables(Dice& dice);

  Shape shape;
  Vector solution, start, lower, upper, units;
  Polynomial objective;
  std::vector<Polynomial> kinks;  // whose sizes are added to the objective
  std::vector<Polynomial> residuals;
  double loss_scale = 1;
  std::vector<PlantedRow> linear, nonlinear;
  double cost_unit = 1;
  double row_unit = 1;  // the largest

 private:
  std::vector<Polynomial*> functions();
};

}  // namespace cordon::test
