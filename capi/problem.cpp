// The entry points that describe a problem.
#include "boundary.hpp"
#include "solve/stepper.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

// Each adapter gives a null function for a null callback.
ArrayFunction adapt(cordon_array_fn callback, void* user) {
  if (callback == nullptr) return {};
  return [=](View x, Span values) {
    return callback(std::ssize(x), x.data(), std::ssize(values), values.data(), user);
  };
}

decltype(VectorFunction::jacobian_product) adapt(cordon_jacobian_product_fn callback, void* user) {
  if (callback == nullptr) return {};
  return [=](View x, Transpose op, View v, Span product) {
    const bool transposed = op == Transpose::yes;
    return callback(std::ssize(x), x.data(), transposed ? std::ssize(v) : std::ssize(product),
                    transposed ? 1 : 0, v.data(), product.data(), user);
  };
}

template <class Change>
int change(const char* function, cordon_problem* problem, Change apply) {
  return guarded(function, [&] { apply(*present(problem, "problem")); });
}

void require_rows(const VectorFunction& function, const char* setter) {
  if (function.size == 0 && !function.values)
    fail(Fault::argument, "the number of rows is not known yet; call ", setter, " first");
}

void set_values(VectorFunction& function, Index m, cordon_array_fn callback, void* user, bool is_requested) {
  check_size("m", m, 0);
  if (m > 0 && !is_requested) present(callback, "the callback");
  function.values = adapt(callback, user);
  function.size = m;
}

void set_jacobian(VectorFunction& function, Layout layout, cordon_array_fn callback, void* user) {
  function.jacobian = adapt(callback, user);
  function.jacobian_layout = std::move(layout);
}

// `values` is kept only if there is a callback behind it.
template <class Values>
void set_hessian(HessianTerm& term, Layout layout, bool has_callback, Values values) {
  term.values = nullptr;
  if (has_callback) term.values = values;
  term.layout = std::move(layout);
}

Vector factors(const char* name, const double* given, Index count, double least, const char* requirement) {
  if (given == nullptr) return {};
  const View values = finite_array(name, given, count);
  for (Index k = 0; k < count; ++k) {
    if (values[k] < least || values[k] > 1e150)
      fail(Fault::argument, name, "[", k, "] = ", values[k], " must be ", requirement);
  }
  return {values.begin(), values.end()};
}

}  // namespace

int cordon_problem_create(int64_t n, cordon_problem** out) {
  return guarded(__func__, [&] {
    cordon_problem*& problem = cleared(out);
    check_size("n", n, 1);
    problem = new cordon_problem;
    problem->n = n;
  });
}

void cordon_problem_destroy(cordon_problem* problem) { delete problem; }

int cordon_problem_set_objective(cordon_problem* problem, cordon_scalar_fn objective, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    present(objective, "the callback");
    p.objective.value = [=](View x, Span value) {
      return objective(std::ssize(x), x.data(), value.data(), user);
    };
  });
}

int cordon_problem_set_gradient(cordon_problem* problem, cordon_array_fn gradient, void* user) {
  return change(__func__, problem, [&](Problem& p) { p.objective.gradient = adapt(gradient, user); });
}

int cordon_problem_set_objective_and_gradient(cordon_problem* problem, cordon_value_gradient_fn both,
                                              void* user) {
  return change(__func__, problem, [&](Problem& p) {
    present(both, "the callback");
    p.objective.value_and_gradient = [=](View x, double& value, Span gradient) {
      return both(std::ssize(x), x.data(), &value, gradient.data(), user);
    };
  });
}

int cordon_problem_set_hessian(cordon_problem* problem, int layout, int64_t count, const int64_t* rows,
                               const int64_t* cols, cordon_array_fn hessian, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    set_hessian(p.objective.hessian, Layout::symmetric(p.n, layout, count, rows, cols), hessian != nullptr,
                [=](View x, double, View, Span values) {
                  return hessian(std::ssize(x), x.data(), std::ssize(values), values.data(), user);
                });
  });
}

int cordon_problem_set_hessian_product(cordon_problem* problem, cordon_product_fn product, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    p.objective.hessian.product = nullptr;
    if (product == nullptr) return;
    p.objective.hessian.product = [=](View x, double, View, View v, Span out) {
      return product(std::ssize(x), x.data(), v.data(), out.data(), user);
    };
  });
}

int cordon_problem_set_preconditioner(cordon_problem* problem, cordon_product_fn preconditioner, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    p.preconditioner = nullptr;
    if (preconditioner == nullptr) return;
    p.preconditioner = [=](View x, View v, Span out) {
      return preconditioner(std::ssize(x), x.data(), v.data(), out.data(), user);
    };
  });
}

int cordon_problem_set_requests(cordon_problem* problem, int requests) {
  return change(__func__, problem, [&](Problem& p) {
    if (requests < 0 || requests > kAllRequests)
      fail(Fault::argument, "requests = ", requests, " is no sum of CORDON_REQUEST_*");
    p.requests = requests;
  });
}

int cordon_problem_set_parameters(cordon_problem* problem, int64_t count, double* parameters) {
  return change(__func__, problem,
                [&](Problem& p) { p.parameters = output_array(parameters, count, "parameters"); });
}

int cordon_problem_set_bounds(cordon_problem* problem, const double* lower, const double* upper) {
  return change(__func__, problem, [&](Problem& p) { p.bounds = Box(p.n, lower, upper); });
}

int cordon_problem_set_scales(cordon_problem* problem, const double* scales) {
  return change(__func__, problem, [&](Problem& p) {
    p.scales = factors("scales", scales, p.n, 1e-150, "positive, from 1e-150 to 1e150");
  });
}

int cordon_problem_set_residuals(cordon_problem* problem, int64_t m, cordon_array_fn residuals, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    set_values(p.residuals, m, residuals, user, (p.requests & CORDON_REQUEST_RESIDUALS) != 0);
  });
}

int cordon_problem_set_residual_jacobian(cordon_problem* problem, int layout, int64_t count,
                                         const int64_t* rows, const int64_t* cols, cordon_array_fn jacobian,
                                         void* user) {
  return change(__func__, problem, [&](Problem& p) {
    require_rows(p.residuals, "cordon_problem_set_residuals");
    set_jacobian(p.residuals, Layout(p.residuals.size, p.n, layout, count, rows, cols), jacobian, user);
  });
}

int cordon_problem_set_residual_jacobian_product(cordon_problem* problem, cordon_jacobian_product_fn product,
                                                 void* user) {
  return change(__func__, problem, [&](Problem& p) { p.residuals.jacobian_product = adapt(product, user); });
}

int cordon_problem_set_residual_hessian(cordon_problem* problem, int layout, int64_t count,
                                        const int64_t* rows, const int64_t* cols, cordon_curvature_fn hessian,
                                        void* user) {
  return change(__func__, problem, [&](Problem& p) {
    set_hessian(p.residuals.hessian, Layout::symmetric(p.n, layout, count, rows, cols), hessian != nullptr,
                [=](View x, double, View weights, Span values) {
                  return hessian(std::ssize(x), x.data(), std::ssize(weights), weights.data(),
                                 std::ssize(values), values.data(), user);
                });
  });
}

int cordon_problem_set_residual_weights(cordon_problem* problem, const double* weights) {
  return change(__func__, problem, [&](Problem& p) {
    if (p.residual_count() == 0) require_rows(p.residuals, "cordon_problem_set_residuals");
    p.residual_weights = factors("weights", weights, p.residual_count(), 0, "from 0 to 1e150");
  });
}

int cordon_problem_set_loss(cordon_problem* problem, const char* name, double scale) {
  return change(__func__, problem,
                [&](Problem& p) { p.named_loss = make_loss(present(name, "name"), scale); });
}

int cordon_problem_set_linear_constraints(cordon_problem* problem, int64_t m, const double* lower,
                                          const double* upper, int layout, int64_t count, const int64_t* rows,
                                          const int64_t* cols, const double* values) {
  return change(__func__, problem, [&](Problem& p) {
    check_size("m", m, 0);
    Layout pattern(m, p.n, layout, count, rows, cols);
    Box limits(m, lower, upper);
    const View entries = finite_array("values", values, pattern.count());
    LinearRows linear{std::move(pattern), Vector(entries.begin(), entries.end())};
    p.linear = m > 0 ? std::move(linear) : LinearRows{};
    p.linear_limits = std::move(limits);
  });
}

int cordon_problem_set_constraints(cordon_problem* problem, int64_t m, const double* lower,
                                   const double* upper, cordon_array_fn constraints, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    check_size("m", m, 0);
    Box limits(m, lower, upper);
    set_values(p.constraints, m, constraints, user, (p.requests & CORDON_REQUEST_CONSTRAINTS) != 0);
    p.constraint_limits = std::move(limits);
  });
}

int cordon_problem_set_constraint_jacobian(cordon_problem* problem, int layout, int64_t count,
                                           const int64_t* rows, const int64_t* cols, cordon_array_fn jacobian,
                                           void* user) {
  return change(__func__, problem, [&](Problem& p) {
    require_rows(p.constraints, "cordon_problem_set_constraints");
    set_jacobian(p.constraints, Layout(p.constraints.size, p.n, layout, count, rows, cols), jacobian, user);
  });
}

int cordon_problem_set_constraint_jacobian_product(cordon_problem* problem,
                                                   cordon_jacobian_product_fn product, void* user) {
  return change(__func__, problem,
                [&](Problem& p) { p.constraints.jacobian_product = adapt(product, user); });
}

int cordon_problem_set_lagrangian_hessian(cordon_problem* problem, int layout, int64_t count,
                                          const int64_t* rows, const int64_t* cols,
                                          cordon_lagrangian_fn hessian, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    set_hessian(p.constraints.hessian, Layout::symmetric(p.n, layout, count, rows, cols), hessian != nullptr,
                [=](View x, double objective_weight, View multipliers, Span values) {
                  return hessian(std::ssize(x), x.data(), objective_weight, std::ssize(multipliers),
                                 multipliers.data(), std::ssize(values), values.data(), user);
                });
  });
}

int cordon_problem_set_lagrangian_hessian_product(cordon_problem* problem,
                                                  cordon_lagrangian_product_fn product, void* user) {
  return change(__func__, problem, [&](Problem& p) {
    p.constraints.hessian.product = nullptr;
    if (product == nullptr) return;
    p.constraints.hessian.product = [=](View x, double objective_weight, View multipliers, View v, Span out) {
      return product(std::ssize(x), x.data(), objective_weight, std::ssize(multipliers), multipliers.data(),
                     v.data(), out.data(), user);
    };
  });
}
