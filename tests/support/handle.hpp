// A solver handle, whose calls give answers that own their results.
#pragma once

#include "problem/problem.hpp"
#include "support/client.hpp"

namespace cordon::test {

using OwnedOptions = std::unique_ptr<cordon_options, decltype(&cordon_options_destroy)>;

inline OwnedOptions make_options(const Settings& settings) {
  cordon_options* options = nullptr;
  must(cordon_options_create(&options));
  for (const auto& [name, value] : settings) must(cordon_options_set(options, name.c_str(), value.c_str()));
  return {options, cordon_options_destroy};
}

class Handle {
 public:
  Handle(const cordon_problem* problem, const cordon_options* options) {
    must(cordon_solver_create(problem, options, &solver_));
  }
  explicit Handle(const Client& client, const Settings& settings = {})
      : Handle(client.handle(), make_options(settings).get()) {}
  ~Handle() { cordon_solver_destroy(solver_); }
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;

  cordon_solver* get() const { return solver_; }
  void update(const Client& client) { must(cordon_solver_update(solver_, client.handle(), nullptr)); }

  Answer solve(Vector x) {
    Answer answer = call(cordon_solver_solve, x.data());
    if (answer.status < 0 || !respond) answer.x = std::move(x);
    return answer;
  }
  Answer forward(const char* input, const Vector& direction) {
    return call(cordon_solver_forward, input, std::ssize(direction), direction.data());
  }
  Answer adjoint(const char* output, const Vector& weights) {
    return call(cordon_solver_adjoint, output, std::ssize(weights), weights.data());
  }
  Answer covariance(const Indices& variables = {}) {
    return call(cordon_solver_covariance, std::ssize(variables), variables.data());
  }
  Answer profile(Index variable, double rise = 0.5) { return call(cordon_solver_profile, variable, rise); }

  // Fills in the reply to a request, and gives its code.
  std::function<int(const cordon_result* request, Span values)> respond;

 private:
  template <class Call, class... Arguments>
  Answer call(Call* function, Arguments... arguments) {
    const cordon_result* lent = nullptr;
    Answer answer{function(solver_, arguments..., &lent)};
    while (answer.status == CORDON_PENDING && respond) {
      Vector values(static_cast<std::size_t>(real_of(lent, "count")));
      answer.status =
          cordon_solver_reply(solver_, respond(lent, values), std::ssize(values), values.data(), &lent);
    }
    if (answer.status < 0) return answer;
    cordon_result* own = nullptr;
    must(cordon_result_copy(lent, &own));
    answer.result.reset(own, cordon_result_destroy);
    if (Index n = 0; cordon_result_get_array_size(own, "x", &n) == 0) answer.x = answer.array("x");
    return answer;
  }

  cordon_solver* solver_ = nullptr;
};

// Turns every callback of a problem into a request, for as long as it lasts, and answers those by the
// callbacks.
class Responder {
 public:
  explicit Responder(cordon_problem* handle)
      : handle_(handle), problem_(*reinterpret_cast<Problem*>(handle)) {
    const auto bit = [](const auto& callback, int request) { return callback ? request : 0; };
    const Objective& f = problem_.objective;
    const VectorFunction& r = problem_.residuals;
    const VectorFunction& c = problem_.constraints;
    must(cordon_problem_set_requests(
        handle,
        bit(f.value, CORDON_REQUEST_OBJECTIVE) + bit(f.gradient, CORDON_REQUEST_GRADIENT) +
            bit(f.value_and_gradient, CORDON_REQUEST_OBJECTIVE_AND_GRADIENT) +
            bit(f.hessian.values, CORDON_REQUEST_HESSIAN) +
            bit(f.hessian.product, CORDON_REQUEST_HESSIAN_PRODUCT) +
            bit(problem_.preconditioner, CORDON_REQUEST_PRECONDITIONER) +
            bit(r.values, CORDON_REQUEST_RESIDUALS) + bit(r.jacobian, CORDON_REQUEST_RESIDUAL_JACOBIAN) +
            bit(r.jacobian_product, CORDON_REQUEST_RESIDUAL_JACOBIAN_PRODUCT) +
            bit(r.hessian.values, CORDON_REQUEST_RESIDUAL_HESSIAN) +
            bit(c.values, CORDON_REQUEST_CONSTRAINTS) + bit(c.jacobian, CORDON_REQUEST_CONSTRAINT_JACOBIAN) +
            bit(c.jacobian_product, CORDON_REQUEST_CONSTRAINT_JACOBIAN_PRODUCT) +
            bit(c.hessian.values, CORDON_REQUEST_LAGRANGIAN_HESSIAN) +
            bit(c.hessian.product, CORDON_REQUEST_LAGRANGIAN_HESSIAN_PRODUCT) +
            bit(problem_.batch, CORDON_REQUEST_BATCH)));
  }
  ~Responder() { cordon_problem_set_requests(handle_, 0); }
  Responder(const Responder&) = delete;
  Responder& operator=(const Responder&) = delete;

  int operator()(const cordon_result* request, Span out) const {
    const Vector x = array_of(request, "x");
    const auto v = [&] { return array_of(request, "v"); };
    const auto op = [&] { return real_of(request, "transposed") != 0 ? Transpose::yes : Transpose::no; };
    const auto hessian = [&](const HessianTerm& term) {
      return term.values(x, real_of(request, "objective_weight"), array_of(request, "weights"), out);
    };
    const auto product = [&](const HessianTerm& term) {
      return term.product(x, real_of(request, "objective_weight"), array_of(request, "weights"), v(), out);
    };
    switch (static_cast<int>(real_of(request, "request"))) {
      case CORDON_REQUEST_OBJECTIVE:
        return problem_.objective.value(x, out);
      case CORDON_REQUEST_GRADIENT:
        return problem_.objective.gradient(x, out);
      case CORDON_REQUEST_OBJECTIVE_AND_GRADIENT:
        return problem_.objective.value_and_gradient(x, out[0], out.subspan(1));
      case CORDON_REQUEST_HESSIAN:
        return hessian(problem_.objective.hessian);
      case CORDON_REQUEST_HESSIAN_PRODUCT:
        return product(problem_.objective.hessian);
      case CORDON_REQUEST_PRECONDITIONER:
        return problem_.preconditioner(x, v(), out);
      case CORDON_REQUEST_RESIDUALS:
        return problem_.residuals.values(x, out);
      case CORDON_REQUEST_RESIDUAL_JACOBIAN:
        return problem_.residuals.jacobian(x, out);
      case CORDON_REQUEST_RESIDUAL_JACOBIAN_PRODUCT:
        return problem_.residuals.jacobian_product(x, op(), v(), out);
      case CORDON_REQUEST_RESIDUAL_HESSIAN:
        return hessian(problem_.residuals.hessian);
      case CORDON_REQUEST_CONSTRAINTS:
        return problem_.constraints.values(x, out);
      case CORDON_REQUEST_CONSTRAINT_JACOBIAN:
        return problem_.constraints.jacobian(x, out);
      case CORDON_REQUEST_CONSTRAINT_JACOBIAN_PRODUCT:
        return problem_.constraints.jacobian_product(x, op(), v(), out);
      case CORDON_REQUEST_LAGRANGIAN_HESSIAN:
        return hessian(problem_.constraints.hessian);
      case CORDON_REQUEST_LAGRANGIAN_HESSIAN_PRODUCT:
        return product(problem_.constraints.hessian);
      default:
        return answer_batch(request, x, out);
    }
  }

 private:
  int answer_batch(const cordon_result* request, View x, Span out) const {
    const auto count = [&](const char* name) { return static_cast<Index>(real_of(request, name)); };
    const Index points = count("points");
    Batch batch{{problem_.n, points},
                {count("objective_count"), points},
                {count("residual_count"), points},
                {count("constraint_count"), points},
                List<int>(points)};
    copy(x, batch.x.values());
    const int code = problem_.batch(batch);
    auto next = out.begin();
    for (Index k = 0; k < points; ++k) {
      for (const DenseMatrix* part : {&batch.objectives, &batch.residuals, &batch.constraints}) {
        for (const double value : part->column(k)) *next++ = batch.codes[k] == CORDON_OK ? value : kNaN;
      }
    }
    return code;
  }

  cordon_problem* handle_;
  Problem problem_;
};

}  // namespace cordon::test
