#include "solve/stepper.hpp"

namespace cordon {
namespace {

// The requests of a vector function follow each other, and so do those of a Hessian.
static_assert(CORDON_REQUEST_RESIDUAL_JACOBIAN == 2 * CORDON_REQUEST_RESIDUALS &&
              CORDON_REQUEST_RESIDUAL_JACOBIAN_PRODUCT == 4 * CORDON_REQUEST_RESIDUALS &&
              CORDON_REQUEST_CONSTRAINT_JACOBIAN == 2 * CORDON_REQUEST_CONSTRAINTS &&
              CORDON_REQUEST_CONSTRAINT_JACOBIAN_PRODUCT == 4 * CORDON_REQUEST_CONSTRAINTS &&
              CORDON_REQUEST_HESSIAN_PRODUCT == 2 * CORDON_REQUEST_HESSIAN &&
              CORDON_REQUEST_LAGRANGIAN_HESSIAN_PRODUCT == 2 * CORDON_REQUEST_LAGRANGIAN_HESSIAN);

void require_layout(const std::optional<Layout>& layout, const char* name, const char* matrix) {
  if (!layout)
    fail(Fault::argument, "the ", name, matrix,
         " is among the requests, but has no layout; set it with a null callback");
}

}  // namespace

// A code that no callback may return ends any work with an error.
Stepper::~Stepper() {
  code_ = CORDON_ERROR_CALLBACK;
  while (awaits_reply()) {
    try {
      fiber_->resume();
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): that error
    }
  }
}

Result& Stepper::open_request(int kind, View x) {
  request_.clear();
  request_.set("request", Index{kind});
  request_.add_array("x", x);
  request_.set("status", Index{CORDON_PENDING});
  return request_;
}

Result& Stepper::open_request(int kind, View x, double objective_weight, View weights) {
  open_request(kind, x).set("objective_weight", objective_weight);
  request_.add_array("weights", weights);
  return request_;
}

int Stepper::await(Span values) {
  request_.set("count", static_cast<Index>(values.size()));
  wanted_ = values;
  shown_ = &request_;
  fiber_->pause();
  return code_;
}

void Stepper::check_reply(int code, Index count, const double* values) const {
  if (!awaits_reply()) fail(Fault::argument, "no request is pending; a reply must follow CORDON_PENDING");
  if (code != CORDON_OK && code != CORDON_UNDEFINED && code != CORDON_STOP)
    fail(Fault::argument, "code = ", code, " is none of CORDON_OK, CORDON_UNDEFINED and CORDON_STOP");
  if (code != CORDON_OK) return;
  if (count != std::ssize(wanted_))
    fail(Fault::argument, "the request is for ", wanted_.size(), " values, but count = ", count);
  if (count > 0 && values == nullptr) fail(Fault::argument, "values is null");
}

const Result& Stepper::reply(int code, const double* values) {
  if (code == CORDON_OK) copy({values, wanted_.size()}, wanted_);
  code_ = code;
  fiber_->resume();
  return *shown_;
}

int Stepper::ask_for_value_and_gradient(View x, double& value, Span gradient) {
  joined_.assign(1 + gradient.size(), 0);
  open_request(CORDON_REQUEST_OBJECTIVE_AND_GRADIENT, x);
  const int code = await(joined_);
  value = joined_[0];
  copy(View(joined_).subspan(1), gradient);
  return code;
}

int Stepper::ask_for_batch(Batch& batch) {
  const Index points = batch.x.cols();
  const std::array parts{std::pair{"objective_count", &batch.objectives},
                         std::pair{"residual_count", &batch.residuals},
                         std::pair{"constraint_count", &batch.constraints}};
  open_request(CORDON_REQUEST_BATCH, batch.x.values()).set("points", points);
  joined_.clear();
  for (const auto& [name, values] : parts) {
    request_.set(name, values->rows());
    joined_.resize(joined_.size() + values->rows() * points);
  }
  const int code = await(joined_);
  View rest = joined_;
  for (Index k = 0; k < points; ++k) {
    for (const auto& [name, values] : parts) {
      copy(rest.first(values->rows()), values->column(k));
      rest = rest.subspan(values->rows());
    }
  }
  return code;
}

void Stepper::take_over(VectorFunction& function, int requests, int first_kind, const char* name) {
  const auto asking = [this](int kind) {
    return [this, kind](View x, Span values) { return open_request(kind, x), await(values); };
  };
  if ((requests & first_kind) != 0) {
    if (function.size == 0)
      fail(Fault::argument, "the ", name, "s are among the requests, but their number is not set");
    function.values = asking(first_kind);
  }
  if ((requests & 2 * first_kind) != 0) {
    require_layout(function.jacobian_layout, name, " Jacobian");
    function.jacobian = asking(2 * first_kind);
  }
  if ((requests & 4 * first_kind) == 0) return;
  function.jacobian_product = [this, kind = 4 * first_kind](View x, Transpose op, View v, Span product) {
    open_request(kind, x).add_array("v", v);
    request_.set("transposed", static_cast<Index>(op == Transpose::yes));
    return await(product);
  };
}

void Stepper::take_over(HessianTerm& term, int requests, int kind, const char* name) {
  if ((requests & kind) != 0) {
    require_layout(term.layout, name, " Hessian");
    term.values = [this, kind](View x, double objective_weight, View weights, Span values) {
      return open_request(kind, x, objective_weight, weights), await(values);
    };
  }
  if (kind == CORDON_REQUEST_RESIDUAL_HESSIAN || (requests & 2 * kind) == 0) return;
  term.product = [this, kind](View x, double objective_weight, View weights, View v, Span product) {
    open_request(2 * kind, x, objective_weight, weights).add_array("v", v);
    return await(product);
  };
}

Problem Stepper::with_callbacks(Problem problem) {
  const int requests = std::exchange(problem.requests, 0);
  const auto has = [&](int kind) { return (requests & kind) != 0; };
  Objective& f = problem.objective;
  if (has(CORDON_REQUEST_OBJECTIVE))
    f.value = [this](View x, Span value) { return open_request(CORDON_REQUEST_OBJECTIVE, x), await(value); };
  if (has(CORDON_REQUEST_GRADIENT))
    f.gradient = [this](View x, Span gradient) {
      return open_request(CORDON_REQUEST_GRADIENT, x), await(gradient);
    };
  if (has(CORDON_REQUEST_OBJECTIVE_AND_GRADIENT))
    f.value_and_gradient = [this](View x, double& value, Span g) {
      return ask_for_value_and_gradient(x, value, g);
    };
  take_over(problem.residuals, requests, CORDON_REQUEST_RESIDUALS, "residual");
  take_over(problem.constraints, requests, CORDON_REQUEST_CONSTRAINTS, "constraint");
  take_over(f.hessian, requests, CORDON_REQUEST_HESSIAN, "objective's");
  take_over(problem.residuals.hessian, requests, CORDON_REQUEST_RESIDUAL_HESSIAN, "residual");
  take_over(problem.constraints.hessian, requests, CORDON_REQUEST_LAGRANGIAN_HESSIAN, "Lagrangian");
  if (has(CORDON_REQUEST_PRECONDITIONER)) {
    problem.preconditioner = [this](View x, View v, Span product) {
      open_request(CORDON_REQUEST_PRECONDITIONER, x).add_array("v", v);
      return await(product);
    };
  }
  if (has(CORDON_REQUEST_BATCH)) problem.batch = [this](Batch& batch) { return ask_for_batch(batch); };
  return problem;
}

}  // namespace cordon
