// Methods for an f that is known by its value and one subgradient. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <array>

#include "methods/context.hpp"

namespace cordon {

struct BundleSettings {
  Index capacity = 0;       // in planes; zero is chosen from the size
  double first_length = 0;  // zero takes it from the start
};

enum class SubgradientStep { geometric, diminishing, constant, polyak };
inline constexpr auto kSubgradientStepNames =
    std::to_array<std::string_view>({"geometric", "diminishing", "constant", "polyak"});

struct SubgradientSteps {
  SubgradientStep rule = SubgradientStep::geometric;
  double ratio = 0;          // q of (14.3.29)
  double optimal_value = 0;  // f* of (14.3.34)
  double relaxation = 1;     // its lambda
};

// The proximal bundle method of Kiwiel (1990).
void minimize_by_bundle(Context& context, const BundleSettings& settings);
// Algorithm 14.3.1, projected onto the bounds.
void minimize_by_subgradients(Context& context, const BundleSettings& settings,
                              const SubgradientSteps& steps);
// Algorithm 14.3.7 with (14.3.40), which is the ellipsoid method.
void minimize_by_space_dilation(Context& context, const BundleSettings& settings);
// Algorithm 14.4.1.
void minimize_by_cutting_planes(Context& context, const BundleSettings& settings);
// Algorithm 14.5.1, without bounds.
void minimize_by_conjugate_subgradients(Context& context, const BundleSettings& settings);

}  // namespace cordon
