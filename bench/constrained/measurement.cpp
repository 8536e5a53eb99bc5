#include "constrained/measurement.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <stdexcept>

#include "constrained/watched_model.hpp"
#include "support/measure.hpp"

namespace cordon::bench {
namespace {

double peak_megabytes() { return peak_bytes() / (1024 * 1024); }

double violation_at(nlp::SparseModel& model, const nlp::Reals& x) {
  nlp::Reals values(model.row_count());
  if (!model.rows(x.data(), values)) return HUGE_VAL;
  double worst = 0;
  for (std::size_t i = 0; i < values.size(); ++i)
    worst = std::max({worst, model.row_lower[i] - values[i], values[i] - model.row_upper[i]});
  for (std::size_t j = 0; j < x.size(); ++j)
    worst = std::max({worst, model.lower[j] - x[j], x[j] - model.upper[j]});
  return worst;
}

Measurement measure_here(const Solver& solver, const ModelMaker& make_model, double seconds) {
  const std::unique_ptr<nlp::SparseModel> model = make_model();
  WatchedModel watched(*model);
  const double megabytes_before = peak_megabytes();
  Run run;
  const double taken = seconds_of([&] { run = solver.solve(watched, seconds); });
  Measurement measurement{true, run.claims_success, run.iterations, watched.points()};
  measurement.seconds = taken;
  measurement.own_seconds = measurement.seconds - watched.seconds();
  measurement.megabytes = peak_megabytes() - megabytes_before;
  if (!model->objective(run.x.data(), &measurement.objective)) measurement.objective = NAN;
  measurement.objective *= model->sense;
  measurement.violation = violation_at(*model, run.x);
  return measurement;
}

}  // namespace

Run solve_by_cordon(nlp::SparseModel& model, double seconds) {
  cordon_options* options = nullptr;
  nlp::checked(cordon_options_create(&options));
  const std::unique_ptr<cordon_options, decltype(&cordon_options_destroy)> owner(options,
                                                                                 cordon_options_destroy);
  nlp::checked(cordon_options_set_real(options, "max_seconds", seconds));
  nlp::ModelAnswer answer = nlp::PosedModel(model).solve(options);
  Run run{std::move(answer.x), answer.status == CORDON_CONVERGED};
  nlp::checked(cordon_result_get_integer(answer.result.get(), "iterations", &run.iterations));
  return run;
}

Measurement measure(const Solver& solver, const ModelMaker& make_model, double seconds) {
  std::array<int, 2> ends{};
  std::fflush(nullptr);
  const pid_t child = pipe(ends.data()) == 0 ? fork() : -1;
  if (child < 0) throw std::runtime_error("cannot start a process");
  Measurement measurement;
  if (child == 0) {
    // A solver looks at the clock only between iterations, and one of those may be very long.
    alarm(static_cast<unsigned>(2 * seconds) + 1);
    try {
      measurement = measure_here(solver, make_model, seconds);
    } catch (const std::exception& error) {
      std::fprintf(stderr, "%s\n", error.what());
    }
    _exit(write(ends[1], &measurement, sizeof measurement) < 0 ? 1 : 0);
  }
  close(ends[1]);
  if (read(ends[0], &measurement, sizeof measurement) != sizeof measurement) measurement = {};
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return measurement;
}

}  // namespace cordon::bench
