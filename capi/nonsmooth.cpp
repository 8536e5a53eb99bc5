// The entry points that describe a nonsmooth objective or loss.

#include "boundary.hpp"
#include "problem/assembly.hpp"
#include "problem/losses/nonsmooth_losses.hpp"

using namespace cordon;
using namespace cordon::capi;

int cordon_problem_set_nonsmooth(cordon_problem* problem, int is_nonsmooth) {
  return guarded(__func__, [&] { present(problem, "problem")->objective.is_nonsmooth = is_nonsmooth != 0; });
}

int cordon_problem_set_polyhedral_loss(cordon_problem* problem, int64_t planes, const double* offsets,
                                       int layout, int64_t count, const int64_t* rows, const int64_t* cols,
                                       const double* values) {
  return guarded(__func__, [&] {
    const Index residuals = present(problem, "problem")->residual_count();
    if (residuals == 0)
      fail(Fault::argument,
           "the number of residuals is not known yet; call cordon_problem_set_residuals first");
    check_size("planes", planes, 1);
    const Layout pattern(planes, residuals, layout, count, rows, cols);
    const View entries = finite_array("values", values, pattern.count());
    Planes given{assemble(pattern, entries.data(), Storage::sparse), Vector(planes)};
    if (offsets != nullptr) copy(finite_array("offsets", offsets, planes), given.offsets);
    problem->named_loss = make_polyhedral_loss(std::move(given));
  });
}

int cordon_problem_set_convex_loss(cordon_problem* problem, cordon_scalar_fn value,
                                   cordon_array_fn subgradient, void* user) {
  return guarded(__func__, [&] {
    present(problem, "problem");
    present(value, "value");
    present(subgradient, "subgradient");
    problem->named_loss =
        make_convex_loss([=](View r, Span out) { return value(std::ssize(r), r.data(), out.data(), user); },
                         [=](View r, Span out) {
                           return subgradient(std::ssize(r), r.data(), std::ssize(out), out.data(), user);
                         });
  });
}
