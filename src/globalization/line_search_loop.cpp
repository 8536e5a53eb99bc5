#include "globalization/line_search_loop.hpp"

namespace cordon {
namespace {

// A point without derivatives is as bad as one without a value, so the search steps back from it.
std::optional<double> search_and_move(SearchModel& model, StepRule& rule, Descent descent) {
  while (const std::optional<double> length = rule.search(model, descent, model.merit())) {
    if (model.accept(*length)) return length;
    descent.longest = *length / 2;
  }
  return std::nullopt;
}

// Sun and Yuan (2006), Algorithm 2.5.3.
void descend(SearchModel& model, StepRule& rule, Progress& progress) {
  while (!progress.finished(model.errors())) {
    const Descent descent = model.propose();
    if (const std::optional<double> length = search_and_move(model, rule, descent)) {
      progress.record({.length = *length * descent.norm});
    } else if (model.restart()) {
      progress.record({.accepted = false});
    } else {
      return;
    }
  }
}

}  // namespace

void run_line_search(SearchModel& model, const StepRuleSettings& step_rule, Progress& progress) {
  StepRule rule(step_rule);
  descend(model, rule, progress);
  while (!progress.is_stage_over() && (model.refine() || model.leave_saddle())) {
    progress.reset_stagnation();
    descend(model, rule, progress);
  }
}

}  // namespace cordon
