#pragma once

#include "methods/smooth/trust_region.hpp"

namespace cordon {

// Builds the solver of the steps that the settings ask for, inside their way of handling bounds.
class StepAssembly {
 public:
  // Throws if the parts do not fit together.
  StepAssembly(const Problem& problem, const TrustRegionSettings& settings, const Curvature& curvature,
               const CompactMatrix* compact);

  Subproblem& solver() { return *solver_; }
  SaddleEscape* escape() { return escape_ ? &*escape_ : nullptr; }

 private:
  std::unique_ptr<Subproblem> solver_;
  std::unique_ptr<Subproblem> curvature_finder_;  // when the steps' own solver cannot serve
  std::optional<SaddleEscape> escape_;
};

}  // namespace cordon
