// The options of the composite method, which other families read too.
#pragma once

#include "methods/nonsmooth/composite.hpp"
#include "solve/options.hpp"

namespace cordon {

CompositeSettings composite_settings(const Options& options, std::optional<CurvatureKind> curvature);
// Empty if composite_curvature takes it.
String object_to_curvature(const Options& options);

}  // namespace cordon
