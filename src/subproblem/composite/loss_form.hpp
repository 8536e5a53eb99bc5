#pragma once

#include <memory>

#include "problem/losses/nonsmooth_losses.hpp"
#include "subproblem/composite/expansion.hpp"
#include "subproblem/composite/program_builder.hpp"

namespace cordon {

// What a quadratic program found, for the form that wrote it.
struct FormOutcome {
  View multipliers;  // of the form's rows
  View variables;    // that the form added
  View residuals;    // r + J s
  double decrease;   // of the true model
  double loss;       // h(r + J s)
};

// Writes h(r + J s) into a quadratic program: as its first rows, and as variables that follow the step.
class LossForm {
 public:
  virtual ~LossForm() = default;

  virtual Index row_count() const = 0;
  virtual Index variable_count() const = 0;

  // Called when the Jacobian has changed.
  virtual void pose(const Matrix& /*jacobian*/) {}
  // Called before the first program of a request.
  virtual void centre_on(View residuals) = 0;
  virtual void write(const Matrix& jacobian, View scales, ProgramBuilder& program) = 0;
  // Writes the residual multipliers and their intercept.
  virtual void read(const FormOutcome& outcome, CompositeStep& out) = 0;
  // A form that only approximates h improves itself here, and returns true to be written again.
  virtual bool refine(const FormOutcome& /*outcome*/) { return false; }
};

// The loss must outlive its form.
std::unique_ptr<LossForm> make_elastic_form(const KinkedSum& loss, Index residual_count);
std::unique_ptr<LossForm> make_epigraph_form(Planes planes);
std::unique_ptr<LossForm> make_euclidean_form(const EuclideanLoss& loss, const Matrix& jacobian);
std::unique_ptr<LossForm> make_cutting_form(const Loss& loss, const Matrix& jacobian);

// Calls visit(row, variable, entry) for a Jacobian with respect to the program's variables,
// scales[j] * s_j.
template <class Visit>
void for_each_scaled(const Matrix& jacobian, View scales, Visit visit) {
  const View values = jacobian.values();
  for (Index j = 0; j < jacobian.cols(); ++j) {
    const double factor = 1 / scales[j];
    jacobian.for_each_in_column(j, [&](Index i, Index slot) { visit(i, j, factor * values[slot]); });
  }
}

}  // namespace cordon
