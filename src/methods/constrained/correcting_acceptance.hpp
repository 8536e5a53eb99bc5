#pragma once

#include "globalization/acceptance.hpp"

namespace cordon {

// A model whose failed step may be rescued by allowing for the curvature of the constraints.
class CorrectableModel : public Model {
 public:
  // Replaces the step that was just tried, if the corrected one promises to pass.
  virtual bool correct() = 0;
};

// Gives a rejected step a second chance. Without it, the curvature of the constraints can reject steps that
// converge quadratically (Maratos 1978).
class CorrectingAcceptance final : public Acceptance {
 public:
  explicit CorrectingAcceptance(CorrectableModel& model) : model_(model) {}

  Trial judge(Model& model, const Step& step) override {
    const Trial trial = plain_.judge(model, step);
    return trial.accepted || !model_.correct() ? trial : plain_.judge(model, step);
  }

 private:
  CorrectableModel& model_;
  MonotoneAcceptance plain_;
};

}  // namespace cordon
