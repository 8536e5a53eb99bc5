#pragma once

#include "globalization/acceptance.hpp"
#include "globalization/radius_rules.hpp"

namespace cordon {

// The loop of every trust-region method. It says nothing of success: that is for the verdict.
void run_trust_region(Model& model, RadiusRule& region, Acceptance& acceptance, Progress& progress);

}  // namespace cordon
