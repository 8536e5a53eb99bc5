// The trust-region and regularized subproblems, as calls of their own.
#include <utility>

#include "boundary.hpp"
#include "problem/assembly.hpp"
#include "problem/evaluator.hpp"
#include "subproblem/step_solvers.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace cordon::capi {

class CallbackOperator final : public SymmetricOperator {
 public:
  CallbackOperator(const char* name, Index n, cordon_operator_fn product, void* user)
      : name_(name), n_(n), product_(product), user_(user) {}

  Index size() const override { return n_; }
  void apply(View v, Span out) const override {
    fill(out, 0);
    if (run_callback(name_, [&] { return product_(n_, v.data(), out.data(), user_); }) && all_finite(out))
      return;
    fail(Fault::callback, "the ", name_, " callback gave NaN, an infinity or CORDON_UNDEFINED");
  }

 private:
  const char* name_;
  Index n_;
  cordon_operator_fn product_;
  void* user_;
};

}  // namespace cordon::capi

struct cordon_subproblem {
  StepKind kind;
  Index n;
  std::unique_ptr<Subproblem> solver;
  std::unique_ptr<SymmetricOperator> hessian;
  std::unique_ptr<SymmetricOperator> preconditioner;
  Vector gradient;
  bool is_posed = false;

  void solve(const Region& region, double* step, double* multiplier, double* value) {
    const Span out = output_array(step, n, "step");
    if (!hessian)
      fail(Fault::argument,
           "there is no Hessian; call cordon_subproblem_set_hessian or _set_hessian_product");
    if (gradient.empty()) fail(Fault::argument, "there is no gradient; call cordon_subproblem_set_gradient");
    // A solve that throws may leave the solver halfway.
    if (!std::exchange(is_posed, false))
      solver->pose({hessian.get(), gradient, kFullAccuracy, preconditioner.get()});
    Vector found(n);
    const Step result = solver->solve(region, found);
    if (!all_finite(found)) fail(Fault::argument, "the step overflows; rescale the model");
    is_posed = true;
    copy(found, out);
    offer(multiplier, result.multiplier);
    offer(value, region.penalty(result.length) - result.decrease);
  }
};

namespace {

template <class Change>
int change_model(const char* function, cordon_subproblem* subproblem, Change apply) {
  return guarded(function, [&] {
    apply(*present(subproblem, "subproblem"));
    subproblem->is_posed = false;
  });
}

}  // namespace

int cordon_subproblem_create(const char* step, int64_t n, cordon_subproblem** out) {
  return guarded(__func__, [&] {
    cordon_subproblem*& subproblem = cleared(out);
    check_size("n", n, 1);
    const auto kind =
        static_cast<StepKind>(choice("step", step, Names(kStepNames).first(kStepNames.size() - 1)));
    subproblem = new cordon_subproblem{kind, n, make_step_solver(kind, kFullAccuracy)};
  });
}

void cordon_subproblem_destroy(cordon_subproblem* subproblem) { delete subproblem; }

int cordon_subproblem_set_hessian(cordon_subproblem* subproblem, int layout, int64_t count,
                                  const int64_t* rows, const int64_t* cols, const double* values) {
  return change_model(__func__, subproblem, [&](cordon_subproblem& s) {
    s.hessian = std::make_unique<SymmetricMatrix>(
        assemble_symmetric(Layout::symmetric(s.n, layout, count, rows, cols), values, Storage::automatic));
  });
}

int cordon_subproblem_set_hessian_product(cordon_subproblem* subproblem, cordon_operator_fn product,
                                          void* user) {
  return change_model(__func__, subproblem, [&](cordon_subproblem& s) {
    s.hessian = std::make_unique<CallbackOperator>("operator", s.n, present(product, "the callback"), user);
  });
}

int cordon_subproblem_set_preconditioner(cordon_subproblem* subproblem, cordon_operator_fn product,
                                         void* user) {
  return change_model(__func__, subproblem, [&](cordon_subproblem& s) {
    if (product == nullptr) return s.preconditioner.reset();
    if (!takes_preconditioner(s.kind))
      fail(Fault::unsupported, "only the steps lanczos and steihaug take a preconditioner");
    s.preconditioner = std::make_unique<CallbackOperator>("preconditioner", s.n, product, user);
  });
}

int cordon_subproblem_set_gradient(cordon_subproblem* subproblem, const double* gradient) {
  return change_model(__func__, subproblem, [&](cordon_subproblem& s) {
    const View values = finite_array("gradient", gradient, s.n);
    s.gradient.assign(values.begin(), values.end());
  });
}

int cordon_subproblem_solve(cordon_subproblem* subproblem, double radius, double* step, double* multiplier,
                            double* value) {
  return computing(__func__, [&] {
    require_within("radius", radius, 1e-100, 1e100);
    present(subproblem, "subproblem")->solve(Region::ball(radius), step, multiplier, value);
  });
}

int cordon_subproblem_solve_regularized(cordon_subproblem* subproblem, double weight, double power,
                                        double* step, double* multiplier, double* value) {
  return computing(__func__, [&] {
    require_within("weight", weight, 1e-100, 1e100);
    require_within("power", power, 2.01, 20);
    if (!takes_regularization(present(subproblem, "subproblem")->kind)) {
      fail(Fault::unsupported, "the doglegs and steihaug need a radius; choose exact or lanczos");
    }
    subproblem->solve(Region::regularized(weight, power), step, multiplier, value);
  });
}
