#pragma once

#include "subproblem/qp/quadratic_program.hpp"

namespace cordon {

// A quadratic program in w = (x, e, s), with limits on w alone and rows A x + E e - s = 0. Each limit of an
// elastic row has a variable e >= 0 that pays its penalty.
struct SlackForm {
  explicit SlackForm(const QuadraticProgram& program);

  Index variable_count() const { return rows.cols(); }  // of x and e

  Matrix rows;      // [A E]
  Vector gradient;  // over w
  Vector lower;
  Vector upper;
};

// Whether y proves, by Farkas's lemma, that no w of a size near that of `position` satisfies the rows.
// `work` has the size of w and is overwritten.
bool proves_infeasible(const SlackForm& form, View y, View position, Span work);

// Whether the direction, which may be of any length, keeps to the rows and limits while the objective falls
// without bending. `work` likewise.
bool is_descending_ray(const SlackForm& form, const SymmetricMatrix* hessian, View direction, Span work);

}  // namespace cordon
