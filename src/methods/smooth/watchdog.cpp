#include "methods/smooth/watchdog.hpp"

namespace cordon {

Trial WatchdogAcceptance::judge(Model& model, const Step& step) {
  constexpr double kLeastGain = 0.1;
  // The first model was wrong however well the pair does, so the region must not grow.
  constexpr double kMostRatio = 0.5;
  const Trial single = single_step_.judge(model, step);
  if (single.accepted || !std::isfinite(single.decrease) || waited_++ < pause_) return single;

  const double wanted = kLeastGain * step.decrease;
  const double decrease = model_.look_ahead(step.length, wanted);
  const bool succeeds = decrease >= wanted;
  pause_ = succeeds ? 0 : std::max<Index>(1, 2 * pause_);
  waited_ = 0;
  return succeeds ? Trial{true, decrease, std::min(kMostRatio, decrease / step.decrease)} : single;
}

}  // namespace cordon
