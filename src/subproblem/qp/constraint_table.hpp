#pragma once

#include "subproblem/qp/quadratic_program.hpp"

namespace cordon {

// The bounds and then the rows of a quadratic program as one list, with only the nonzeros of each normal.
class ConstraintTable {
 public:
  void load(const QuadraticProgram& program);

  Index size() const { return std::ssize(lower_); }
  Index variable_count() const { return variables_; }
  bool is_bound(Index k) const { return k < variables_; }
  bool is_equality(Index k) const { return lower_[k] == upper_[k]; }
  double lower(Index k) const { return lower_[k]; }
  double upper(Index k) const { return upper_[k]; }
  // The limit at which the constraint is held, or which it violates.
  double limit(Index k, Activity activity) const {
    return activity == Activity::at_lower || activity == Activity::below ? lower_[k] : upper_[k];
  }
  double violation(Index k, double value) const { return excess(value, lower_[k], upper_[k]); }
  double normal_length(Index k) const { return lengths_[k]; }
  // The limit that was asked for or, for zero, one that only rounding can make an active-set method reach.
  Index iteration_limit(Index asked) const {
    constexpr Index kLeast = 200;
    constexpr Index kPerConstraint = 20;
    return asked > 0 ? asked : kLeast + kPerConstraint * size();
  }
  // Moves the limits until they admit the value. An equality stays one.
  void admit(Index k, double value);

  // The inner products of all normals with x.
  void evaluate(View x, Span values) const;
  double coefficient(Index k, Index variable) const;
  void add_normal(Index k, double weight, Span out) const;
  void write_normal(Index k, Span out) const;

 private:
  void load_normals(const QuadraticProgram& program);

  Index variables_ = 0;
  Vector lower_;
  Vector upper_;
  Vector lengths_;
  Indices starts_;
  Indices variable_of_;
  Vector entries_;
  DenseMatrix tall_rows_;  // a copy of dense rows that are too short to be multiplied one by one
};

}  // namespace cordon
