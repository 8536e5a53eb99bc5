// Methods for fits and equations.
#pragma once

#include "globalization/line_search.hpp"
#include "methods/least_squares/linearized_fit.hpp"

namespace cordon {

// Radii that vanish with the residuals, which keeps the fast rate where the roots are not isolated.
// Numbers refer to Yuan (2015).
enum class EquationRadius {
  fan,         // (4.8)
  zhang_wang,  // (4.10)
  fan_pan,
  fan_lu,
};

// The default: switches between Gauss-Newton and second-order models, and accelerates along valleys.
void fit_adaptively(Context& context, const FitSettings& settings);
void fit_by_levenberg_marquardt(Context& context, FitSettings settings);
void fit_by_dogleg(Context& context, FitSettings settings);
void fit_by_yuan(Context& context, FitSettings settings);
// Along the Gauss-Newton direction, or with `is_regularized` that of Levenberg and Marquardt.
void fit_by_line_search(Context& context, FitSettings settings, bool is_regularized,
                        const StepRuleSettings& step_rule);

void solve_singular_equations(Context& context, FitSettings settings, EquationRadius radius);
void solve_by_tensor_model(Context& context, FitSettings settings);
// Broyden's update on a dense Jacobian, and Schubert's on a sparse one.
void solve_by_secant_jacobian(Context& context, FitSettings settings);

}  // namespace cordon
