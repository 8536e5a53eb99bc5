#include "globalization/trust_region_loop.hpp"

namespace cordon {
namespace {

// Yuan (1994), Algorithm 3.1.
void iterate(Model& model, RadiusRule& region, Acceptance& acceptance, Progress& progress) {
  if (progress.finished(model.errors())) return;
  region.start(model);
  if (const double earlier = progress.take_offered_radius(); earlier > 0) region.start_from(earlier);
  while (true) {
    const double radius = region.radius();
    const Step step = model.propose(radius);
    if (!(step.decrease > 0)) return;

    Trial trial = acceptance.judge(model, step);
    if (trial.accepted && !model.accept()) trial = {.fraction = trial.fraction};
    if (!trial.accepted) model.reject();

    progress.record({radius, trial.fraction * step.length, trial.ratio, trial.accepted});
    if (progress.finished(model.errors())) return;
    region.resize(step, trial);
  }
}

}  // namespace

void run_trust_region(Model& model, RadiusRule& region, Acceptance& acceptance, Progress& progress) {
  iterate(model, region, acceptance, progress);
  while (!progress.is_stage_over() && (model.refine() || model.restore() || model.leave_saddle())) {
    progress.reset_stagnation();
    iterate(model, region, acceptance, progress);
  }
}

}  // namespace cordon
