#include "problem/derivatives/first_derivatives.hpp"

namespace cordon {
namespace {

bool needs_differences(const VectorFunction& function) {
  return function.size > 0 && !function.jacobian && !function.has_only_products();
}

bool gives_jacobian(const VectorFunction& function) { return function.size > 0 && function.jacobian; }

const Layout* layout_of(const VectorFunction& function, Index n, std::optional<Layout>& dense) {
  return function.jacobian_layout ? &*function.jacobian_layout : &dense.emplace(function.size, n);
}

// A player cannot move the others' variables. With those slopes left out, J'w vanishes at an equilibrium.
void keep_own_slopes(std::span<const Index> players, Matrix& jacobian) {
  if (players.empty()) return;
  jacobian.for_each([&](Index i, Index j, Index slot) {
    if (players[j] != i) jacobian.values()[slot] = 0;
  });
}

void apply(const LinearOperator& a, Transpose op, View v, Span out) {
  op == Transpose::yes ? a.apply_transposed(v, out) : a.apply(v, out);
}

}  // namespace

FirstDerivatives::FirstDerivatives(Evaluator& evaluator, Storage storage, Differencing scheme, View start)
    : evaluator_(evaluator),
      problem_(evaluator.problem()),
      storage_(storage),
      stores_residuals_(problem_.residuals.size > 0 && !problem_.residuals.has_only_products()),
      stores_constraints_(problem_.rows() > 0 && !problem_.constraints.has_only_products()),
      missing_{problem_.objective.is_given() && !problem_.objective.has_gradient(),
               needs_differences(problem_.residuals), needs_differences(problem_.constraints)} {
  if (missing_.objective || missing_.residuals || missing_.constraints) {
    differences_.emplace(evaluator, missing_, scheme, start);
  }
}

void FirstDerivatives::require(Storage storage) {
  if (!is_assembled_) storage_ = storage;
}

void FirstDerivatives::plan_assemblies() {
  const Index n = problem_.n;
  if (stores_residuals_) {
    residual_assembly_ =
        StackedAssembly(n, {layout_of(problem_.residuals, n, dense_residual_layout_)}, storage_);
  }
  if (stores_constraints_) {
    List<const Layout*> blocks{layout_of(problem_.constraints, n, dense_constraint_layout_)};
    if (problem_.linear.layout) blocks.push_back(&*problem_.linear.layout);
    constraint_assembly_ = StackedAssembly(n, std::move(blocks), storage_);
  }
  is_assembled_ = true;
}

void FirstDerivatives::make_constraint_jacobian(Matrix& out) const {
  out = constraint_assembly_.make_matrix();
  if (problem_.linear.layout) constraint_assembly_.assign(1, problem_.linear.values, out);
}

CORDON_INLINE void FirstDerivatives::prepare(Derivatives& out) {
  if (!is_assembled_) plan_assemblies();
  set_size(out.gradient, problem_.n);
  if (stores_residuals_ && out.residual_jacobian.rows() == 0)
    out.residual_jacobian = residual_assembly_.make_matrix();
  if (stores_constraints_ && out.constraint_jacobian.rows() == 0)
    make_constraint_jacobian(out.constraint_jacobian);
}

bool FirstDerivatives::load(const VectorFunction& function, View x, const StackedAssembly& assembly,
                            Matrix& out) {
  if (assembly.is_verbatim(0)) return evaluator_.jacobian(function, x, out.values());
  const Index count = function.jacobian_layout->count();
  if (std::ssize(buffer_) < count) buffer_.resize(count);
  const Span values = Span(buffer_).first(count);
  if (!evaluator_.jacobian(function, x, values)) return false;
  assembly.assign(0, values, out);
  return true;
}

bool FirstDerivatives::evaluate(const Point& point, Derivatives& out) {
  const VectorFunction& r = problem_.residuals;
  const VectorFunction& c = problem_.constraints;
  prepare(out);
  // Differences write only the declared entries, and a secant update may have filled the others.
  if (missing_.residuals) fill(out.residual_jacobian.values(), 0);
  const bool is_defined =
      (!problem_.objective.has_gradient() || evaluator_.gradient(point.x, out.gradient)) &&
      (!gives_jacobian(r) || load(r, point.x, residual_assembly_, out.residual_jacobian)) &&
      (!gives_jacobian(c) || load(c, point.x, constraint_assembly_, out.constraint_jacobian)) &&
      (!differences_ || differences_->estimate(point, out));
  if (problem_.named_loss) keep_own_slopes(problem_.loss().players(), out.residual_jacobian);
  return is_defined && (problem_.manifolds.empty() || make_tangent(point.x, out));
}

bool FirstDerivatives::project(View x, const Derivatives& derivatives, Span v) const {
  if (derivatives.tangents.count() > 0) return derivatives.tangents.project(v), true;
  return problem_.manifolds.empty() || problem_.manifolds.project(x, v);
}

// The rounding of one projection is in proportion to the normal part, and so needs a second. A Jacobian in
// blocks, or one without bases, stays as it is: its products are projected.
bool FirstDerivatives::make_tangent(View x, Derivatives& out) const {
  const Manifolds& manifolds = problem_.manifolds;
  if (problem_.residuals.size > 0 && manifolds.are_small() && !manifolds.find_bases(x, out.tangents))
    return false;
  if (stores_residuals_ && !out.residual_jacobian.is_in_blocks())
    out.tangents.project_rows(out.residual_jacobian);
  assign(out.normal_gradient, out.gradient);
  if (!problem_.objective.is_given()) return true;
  const bool is_defined = project(x, out, out.gradient) && project(x, out, out.gradient);
  add_scaled(out.normal_gradient, -1, out.gradient);
  return is_defined;
}

bool FirstDerivatives::evaluate(Iterate& iterate) {
  iterate.has_derivatives = false;  // and so it stays if the evaluation is interrupted
  iterate.has_derivatives = evaluate(iterate.point, iterate.derivatives);
  return iterate.has_derivatives;
}

bool FirstDerivatives::evaluate_afresh(Point& point, Derivatives& out) {
  problem_.project(point.x);
  return all_finite(point.x) && (!differences_ || evaluator_.evaluate(point, missing_)) &&
         evaluate(point, out);
}

bool FirstDerivatives::residual_product(View x, const Derivatives& derivatives, Transpose op, View v,
                                        Span out) {
  const bool is_curved = !problem_.manifolds.empty();
  if (is_curved && op == Transpose::no) {
    assign(tangent_, v);
    if (!project(x, derivatives, tangent_)) return false;
    v = tangent_;
  }
  if (!problem_.residuals.has_only_products()) {
    apply(derivatives.residual_jacobian, op, v, out);
  } else if (!evaluator_.jacobian_product(problem_.residuals, x, op, v, out)) {
    return false;
  }
  return !is_curved || op == Transpose::no || project(x, derivatives, out);
}

bool FirstDerivatives::constraint_product(View x, const Derivatives& derivatives, Transpose op, View v,
                                          Span out) {
  const VectorFunction& c = problem_.constraints;
  if (!c.has_only_products()) {
    apply(derivatives.constraint_jacobian, op, v, out);
    return true;
  }
  const bool forward = op == Transpose::no;
  fill(out, 0);
  if (!evaluator_.jacobian_product(c, x, op, forward ? v : v.first(c.size),
                                   forward ? out.first(c.size) : out)) {
    return false;
  }
  if (const LinearRows& a = problem_.linear; a.layout) {
    a.layout->for_each([&](Index i, Index j, Index k) {
      out[forward ? c.size + i : j] += a.values[k] * v[forward ? j : c.size + i];
    });
  }
  return true;
}

bool FirstDerivatives::weighted_gradient(View x, const Derivatives& derivatives, const Weights& weights,
                                         Span out) {
  assign_scaled(out, weights.objective, derivatives.gradient);
  if (!weights.residuals.empty()) {
    set_size(product_, problem_.n);
    if (!residual_product(x, derivatives, Transpose::yes, weights.residuals, product_)) return false;
    add_scaled(out, 1, product_);
  }
  if (!weights.constraints.empty()) {
    set_size(product_, problem_.n);
    if (!constraint_product(x, derivatives, Transpose::yes, weights.constraints, product_)) return false;
    add_scaled(out, 1, product_);
  }
  return true;
}

bool FirstDerivatives::evaluate_finally(Iterate& iterate) {
  if (!iterate.has_derivatives) evaluate(iterate);
  while (refine_differences(iterate)) {
  }
  return iterate.has_derivatives;
}

bool FirstDerivatives::refine_differences(Iterate& iterate) {
  return differences_ && iterate.has_derivatives &&
         differences_->refine(iterate.point, iterate.derivatives) && evaluate(iterate);
}

}  // namespace cordon
