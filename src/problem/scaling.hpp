// The units in which methods see a problem.
#pragma once

#include "problem/point.hpp"
#include "problem/problem.hpp"

namespace cordon {

// A quantity of the user's is its unit times the quantity that methods see. Units are powers of two, so a
// change of them rounds nothing, and keeps every limit.
struct Scaling {
  Vector variables;      // empty for ones
  Vector rows;           // of c, then A x; likewise
  double residuals = 1;  // one for all, since another weighting would be another fit
  double cost = 1;       // residuals to the power Loss::degree(), if there are any

  // Of each residual, times `residuals`. Only while a root is sought, which no weighting moves.
  Vector equations;

  double variable(Index j) const { return variables.empty() ? 1 : variables[j]; }
  double row(Index i) const { return rows.empty() ? 1 : rows[i]; }
  double residual(Index i) const { return equations.empty() ? residuals : residuals * equations[i]; }
  bool is_identity() const { return variables.empty() && rows.empty() && equations.empty() && cost == 1; }
  Scaling inverse() const;
};

inline double nearest_power_of_two(double size) { return std::exp2(std::round(std::log2(size))); }

// Each of these is expressed anew, in units that are `change` times its present ones.
// The evaluator completes a point, since it alone can weigh violations and equations.
void rescale(Scaling& units, const Scaling& change);
void rescale(Point& point, const Scaling& change);
void rescale(Iterate& iterate, const Scaling& change);
// All but the callbacks, whose arguments and values the evaluator converts.
void rescale(Problem& problem, const Scaling& change);

// v[k] *= factors[k], and v[k] /= factors[k], as far as both reach.
void multiply_each(Span v, View factors);
void divide_each(Span v, View factors);

// Units of 1 are stored as none.
void clear_if_all_ones(Vector& units);

}  // namespace cordon
