#include "subproblem/composite/composite_subproblem.hpp"

namespace cordon {
namespace {

// With this many residuals for each variable, finding the few planes that matter beats holding them all.
bool is_tall(const Matrix& jacobian) {
  constexpr Index kLeastRows = 1000;
  constexpr Index kRowsPerVariable = 20;
  constexpr Index kMostVariables = 150;
  return jacobian.is_dense() && jacobian.cols() <= kMostVariables &&
         jacobian.rows() >= std::max(kLeastRows, kRowsPerVariable * jacobian.cols());
}

std::unique_ptr<LossForm> form_of(const Loss& loss, const Matrix& jacobian) {
  if (const auto* sum = dynamic_cast<const KinkedSum*>(&loss))
    return make_elastic_form(*sum, jacobian.rows());
  if (const auto* length = dynamic_cast<const EuclideanLoss*>(&loss)) {
    // Planes follow a curved loss well only in few dimensions.
    constexpr Index kFewVariables = 12;
    if (!is_tall(jacobian) || jacobian.cols() > kFewVariables) return make_euclidean_form(*length, jacobian);
  }
  const auto* polyhedral = dynamic_cast<const PolyhedralLoss*>(&loss);
  if (polyhedral == nullptr || is_tall(jacobian)) return make_cutting_form(loss, jacobian);
  return make_epigraph_form(polyhedral->planes(jacobian.rows()));
}

Index rows_of(const Matrix* matrix) { return matrix != nullptr ? matrix->rows() : 0; }

void linearize(const Matrix& jacobian, View values, View step, Span out) {
  jacobian.apply(step, out);
  add_scaled(out, 1, values);
}

}  // namespace

CompositeSubproblem::CompositeSubproblem(const Loss& loss, Checkpoint checkpoint)
    : loss_(loss), solver_(std::move(checkpoint)) {}

void CompositeSubproblem::pose(const Expansion& expansion) {
  constexpr double kShiftDecay = 30;
  expansion_ = expansion;
  if (work_.empty()) prepare();
  equilibrate();
  convex_shift_ /= kShiftDecay;
  if (form_) form_->pose(*expansion.jacobian);
}

void CompositeSubproblem::prepare() {
  const Index n = std::ssize(expansion_.gradient);
  work_.resize(n);
  scales_.resize(n);
  residuals_.resize(rows_of(expansion_.jacobian));
  constraints_.resize(rows_of(expansion_.constraint_jacobian));
  if (expansion_.jacobian != nullptr) form_ = form_of(loss_, *expansion_.jacobian);
  first_constraint_row_ = form_ ? form_->row_count() : 0;

  const Index variables = n + (form_ ? form_->variable_count() : 0) + outer_count();
  const auto is_dense = [](const auto* matrix) { return matrix != nullptr && matrix->is_dense(); };
  const auto is_sparse = [](const Matrix* matrix) { return matrix != nullptr && !matrix->is_dense(); };
  // Variables for the residuals add a diagonal block, which must not be stored densely when it is large.
  const bool may_be_dense = variables <= n + kAlwaysDenseOrder;
  program_.shape(
      {.variables = variables,
       .rows = first_constraint_row_ + std::ssize(constraints_) + outer_count(),
       .has_dense_rows =
           may_be_dense && !is_sparse(expansion_.jacobian) && !is_sparse(expansion_.constraint_jacobian),
       .has_dense_hessian = variables <= kAlwaysDenseOrder ||
                            (may_be_dense && std::ranges::any_of(expansion_.curvature.matrices, is_dense))});
}

// Scales each variable by the largest that its column has been, so that a column that happens to vanish is
// not blown up. Powers of two keep the step's limits exact.
void CompositeSubproblem::equilibrate() {
  constexpr double kLeastScale = 1e-50;
  fill(work_, 0);
  for (const Matrix* jacobian : {expansion_.jacobian, expansion_.constraint_jacobian}) {
    if (jacobian == nullptr) continue;
    const View values = jacobian->values();
    jacobian->for_each(
        [&](Index, Index j, Index slot) { work_[j] = std::max(work_[j], std::abs(values[slot])); });
  }
  for (std::size_t j = 0; j < scales_.size(); ++j) {
    const double size = std::max(scales_[j], work_[j]);
    scales_[j] = size > kLeastScale ? std::ldexp(1.0, std::ilogb(size)) : 1;
  }
}

// A warm start may end at a local minimizer that lies above the model's value at zero. A cold one cannot.
void CompositeSubproblem::solve(const CompositeRequest& request, CompositeStep& out) {
  out.step.resize(work_.size());
  out.residual_multipliers.resize(residuals_.size());
  out.constraint_multipliers.resize(constraints_.size());
  solve_from(Start::warm, request, out);
  if (!(out.decrease > 0) && solver_.was_warm()) solve_from(Start::cold, request, out);
  // Where many steps zero the residuals, the short ones are the safe ones, and a corner of the box is not.
  constexpr double kVanishedShare = 1e-6;
  if (form_ && std::abs(loss_value_) <= kVanishedShare * out.decrease) solver_.release_bounds();
}

void CompositeSubproblem::solve_from(Start start, const CompositeRequest& request, CompositeStep& out) {
  const double size = std::max(max_norm(request.residuals), max_norm(request.constraints));
  if (form_) form_->centre_on(request.residuals);
  for (bool is_final = false; !is_final; start = Start::warm) {
    do {
      write_program(request);
    } while (!solver_.solve(program_.finish(), program_.start, start, size) && convexify());
    const FormOutcome outcome = read_solution(request, out);
    is_final = !form_ || !form_->refine(outcome);
  }
}

// False when a larger shift cannot help.
bool CompositeSubproblem::convexify() {
  constexpr double kFirstShare = 1e-6;
  constexpr double kGrowth = 10;
  const double largest = max_norm(program_.hessian.finish().values());
  convex_shift_ = std::max(kGrowth * convex_shift_, kFirstShare * largest);
  return convex_shift_ > 0 && convex_shift_ < kHuge * kHuge;
}

void CompositeSubproblem::write_program(const CompositeRequest& request) {
  program_.begin();
  for (Index j = 0; j < std::ssize(scales_); ++j) {
    program_.gradient[j] = expansion_.gradient[j] / scales_[j];
    program_.lower[j] = request.lower[j] * scales_[j];
    program_.upper[j] = request.upper[j] * scales_[j];
    program_.hessian.add(j, j, convex_shift_);
  }
  write_curvature();
  write_outer_products();
  if (form_) form_->write(*expansion_.jacobian, scales_, program_);
  if (!constraints_.empty()) write_constraints(request);
}

void CompositeSubproblem::write_curvature() {
  const auto add = [&](Index i, Index j, double entry) {
    program_.hessian.add(i, j, expansion_.curvature.weight * entry / (scales_[i] * scales_[j]));
  };
  for (const SymmetricMatrix* term : expansion_.curvature.matrices) {
    if (term == nullptr) continue;
    const View values = term->values();
    term->for_each([&](Index i, Index j, Index slot) { add(i, j, values[slot]); });
  }
  for (Index j = 0; j < std::ssize(scales_); ++j) add(j, j, expansion_.curvature.shift);
}

Index CompositeSubproblem::outer_count() const {
  return expansion_.curvature.outer != nullptr ? expansion_.curvature.outer->cols() : 0;
}

// u u' would fill the Hessian, so (u's)^2 is written as t^2, with one of the last variables and rows for t =
// u's.
void CompositeSubproblem::write_outer_products() {
  for (Index k = 0; k < outer_count(); ++k) {
    const Index t = std::ssize(program_.gradient) - 1 - k;
    const Index row = std::ssize(program_.row_lower) - 1 - k;
    const View u = expansion_.curvature.outer->column(k);
    for (Index j = 0; j < std::ssize(u); ++j) program_.rows.add(row, j, u[j] / scales_[j]);
    program_.rows.add(row, t, -1);
    program_.row_lower[row] = program_.row_upper[row] = 0;
    program_.hessian.add(t, t, expansion_.curvature.weight);
  }
}

void CompositeSubproblem::write_constraints(const CompositeRequest& request) {
  for_each_scaled(*expansion_.constraint_jacobian, scales_, [&](Index i, Index j, double entry) {
    program_.rows.add(first_constraint_row_ + i, j, entry);
  });
  for (Index i = 0; i < std::ssize(constraints_); ++i) {
    const Index row = first_constraint_row_ + i;
    program_.row_lower[row] = expansion_.constraint_limits->lower(i) - request.constraints[i];
    program_.row_upper[row] = expansion_.constraint_limits->upper(i) - request.constraints[i];
    program_.penalties[row] = request.penalty;
  }
}

FormOutcome CompositeSubproblem::read_solution(const CompositeRequest& request, CompositeStep& out) {
  const View variables = solver_.solution().x;
  const View multipliers = solver_.solution().row_multipliers;
  for (std::size_t j = 0; j < out.step.size(); ++j) out.step[j] = variables[j] / scales_[j];
  copy(multipliers.subspan(first_constraint_row_, constraints_.size()), out.constraint_multipliers);
  out.decrease = decrease(request, out.step);
  out.violation = violation_;
  const FormOutcome outcome{multipliers.first(first_constraint_row_), variables.subspan(out.step.size()),
                            residuals_, out.decrease, loss_value_};
  if (form_) form_->read(outcome, out);
  return outcome;
}

double CompositeSubproblem::curvature_along(View step) {
  double curvature = expansion_.curvature.shift * dot(step, step);
  for (const SymmetricMatrix* term : expansion_.curvature.matrices) {
    if (term != nullptr) curvature += term->curvature_along(step, work_);
  }
  for (Index k = 0; k < outer_count(); ++k)
    curvature += square(dot(expansion_.curvature.outer->column(k), step));
  return expansion_.curvature.weight * curvature;
}

double CompositeSubproblem::decrease(const CompositeRequest& request, View step) {
  double decrease = -dot(expansion_.gradient, step) - curvature_along(step) / 2;
  if (form_) {
    linearize(*expansion_.jacobian, request.residuals, step, residuals_);
    loss_value_ = loss_.value(residuals_);
    decrease += loss_.value(request.residuals) - loss_value_;
  }
  if (!constraints_.empty()) {
    const Box& limits = *expansion_.constraint_limits;
    linearize(*expansion_.constraint_jacobian, request.constraints, step, constraints_);
    violation_ = limits.total_excess(constraints_);
    decrease += request.penalty * (limits.total_excess(request.constraints) - violation_);
  }
  return decrease;
}

}  // namespace cordon
