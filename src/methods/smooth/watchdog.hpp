#pragma once

#include "globalization/acceptance.hpp"
#include "methods/smooth/smooth_model.hpp"

namespace cordon {

// A long Newton step along a curved valley ends high on its wall, and the next one would come down far ahead.
// So a rejected step gets that second step, and the pair is judged as one (Chamberlain, Powell, Lemaréchal
// and Pedersen 1982). Each failure doubles the rejections that pass before the next attempt.
class WatchdogAcceptance final : public Acceptance {
 public:
  explicit WatchdogAcceptance(SmoothModel& model) : model_(model) {}
  Trial judge(Model& model, const Step& step) override;

 private:
  SmoothModel& model_;
  NonmonotoneAcceptance single_step_;
  Index pause_ = 0;
  Index waited_ = 0;
};

}  // namespace cordon
