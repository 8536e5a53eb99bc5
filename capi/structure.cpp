// The entry points that give a problem a proximal term, a coarser problem or players.

#include "boundary.hpp"
#include "problem/assembly.hpp"
#include "problem/losses/several_costs.hpp"

using namespace cordon;
using namespace cordon::capi;

int cordon_problem_set_regularizer(cordon_problem* problem, const double* weights, const int64_t* sets) {
  return guarded(__func__, [&] {
    const Index n = present(problem, "problem")->n;
    if (sets != nullptr) present(weights, "weights");
    problem->term = weights != nullptr
                        ? make_sum_of_norms(finite_array("weights", weights, n),
                                            {sets, sets != nullptr ? static_cast<std::size_t>(n) : 0})
                        : nullptr;
  });
}

int cordon_problem_set_proximal_term(cordon_problem* problem, cordon_scalar_fn value, cordon_proximal_fn map,
                                     void* user) {
  return guarded(__func__, [&] {
    present(problem, "problem");
    if (value == nullptr && map == nullptr) return problem->term.reset();
    present(value, "value");
    present(map, "map");
    problem->term = make_convex_term(
        [=](View x, Span out) { return value(std::ssize(x), x.data(), out.data(), user); },
        [=](View u, double step, Span out) { return map(std::ssize(u), u.data(), step, out.data(), user); });
  });
}

int cordon_problem_set_coarse(cordon_problem* problem, const cordon_problem* coarse, int layout,
                              int64_t count, const int64_t* rows, const int64_t* cols, const double* values) {
  return guarded(__func__, [&] {
    const Index n = present(problem, "problem")->n;
    if (coarse == nullptr) return problem->coarse.reset();
    if (coarse->n >= n)
      fail(Fault::argument, "the coarse problem has ", coarse->n, " variables, which is not fewer than ", n);
    validate(*coarse);
    if (coarse->residual_count() + coarse->constraint_count() + coarse->linear.size() > 0 || coarse->term ||
        coarse->objective.is_nonsmooth || coarse->preconditioner || !coarse->manifolds.empty() ||
        !coarse->scales.empty())
      fail(Fault::unsupported,
           "a coarse problem can have only a smooth objective, bounds and a coarser problem");
    const Layout pattern(n, coarse->n, layout, count, rows, cols);
    const View entries = finite_array("values", values, pattern.count());
    problem->coarse = make_recycled<const CoarseProblem>(
        CoarseProblem{*coarse, assemble(pattern, entries.data(), Storage::sparse).sparse()});
  });
}

int cordon_problem_set_players(cordon_problem* problem, const int64_t* players) {
  return guarded(__func__, [&] {
    const Index n = present(problem, "problem")->n;
    const std::span<const Index> given(present(players, "players"), n);
    validate_players(given, problem->residual_count());
    problem->named_loss = make_game_loss({given.begin(), given.end()});
  });
}
