#include "nlp/run.hpp"

#include <cstdio>
#include <utility>

#include "nlp/part_names.hpp"

namespace cordon::nlp {
namespace {

// The log prints in the library's place, so that it can name the model's parts.
bool take_over_printing(cordon_options* options, const Settings& settings) {
  std::int64_t prints = 0;
  checked(cordon_options_get_integer(options, "print_log", &prints));
  checked(cordon_options_set_integer(options, "print_log", 0));
  return prints != 0 || !settings.has_own("print_log");
}

class Run {
 public:
  Run(SparseModel& model, const Settings& settings, IpoptLog::Layout layout, const Observer& observer)
      : model_(model),
        settings_(settings),
        observer_(observer),
        options_(settings.make_options()),
        log_(settings, layout, take_over_printing(options_.get(), settings)),
        posed_(model) {
    if (log_.is_wanted()) checked(cordon_options_set_log(options_.get(), relay, this));
    if (observer || (log_.is_wanted() && layout == IpoptLog::Layout::ipopt))
      checked(cordon_options_set_monitor(options_.get(), monitor, this));
    if (layout == IpoptLog::Layout::cordon && model.sense * model.factors.objective < 0)
      log_.remark("The model is a maximization, so the log shows minus its objective.");
  }

  Outcome finish() {
    if (settings_.word("derivative_test", "none") != "none")
      log_.remark("At the start, " + posed_.check_derivatives(settings_.number("derivative_test_tol", 1e-4)));
    ModelAnswer answer = posed_.solve(options_.get());
    const Ending ending = ending_of(answer, settings_);
    log_.close(ending, answer.result.get(), answer.objective);
    return {std::move(answer), ending};
  }

 private:
  static void relay(const char* line, void* user) {
    Run& self = *static_cast<Run*>(user);
    self.log_.relay(name_parts(line, self.model_));
  }

  static int monitor(const cordon_result* so_far, void* user) {
    return static_cast<Run*>(user)->observe(so_far) ? CORDON_OK : CORDON_STOP;
  }

  // Each stage reports its start, which is no new iteration.
  bool observe(const cordon_result* so_far) {
    const std::int64_t number = integer_finding(so_far, "iterations");
    if (std::exchange(last_iteration_, number) == number) return true;
    const std::int64_t points = integer_finding(so_far, "evaluations");
    const Iteration iteration{number,
                              posed_.objective_of(so_far),
                              real_finding(so_far, "violation"),
                              real_finding(so_far, "stationarity"),
                              real_finding(so_far, "barrier"),
                              real_finding(so_far, "step_length"),
                              number > 0 && integer_finding(so_far, "accepted") != 0,
                              number > 0 ? points - last_points_ : 0};
    last_points_ = points;
    log_.add(iteration);
    return !observer_ || observer_(iteration, [&] { return posed_.point_of(so_far); });
  }

  const SparseModel& model_;
  const Settings& settings_;
  const Observer& observer_;
  Options options_;
  IpoptLog log_;
  PosedModel posed_;
  std::int64_t last_iteration_ = -1;
  std::int64_t last_points_ = 0;
};

}  // namespace

Outcome run(SparseModel& model, const Settings& settings, IpoptLog::Layout layout, const Observer& observer) {
  for (const std::string& warning : settings.warnings())
    std::fputs(("Cordon warning: " + warning + '\n').c_str(), stderr);

  try {
    return Run(model, settings, layout, observer).finish();
  } catch (const Refusal& refusal) {
    throw Refusal(refusal.code, name_parts(refusal.what(), model));
  }
}

}  // namespace cordon::nlp
