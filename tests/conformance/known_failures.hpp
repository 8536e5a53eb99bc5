// The appendix problems that a method cannot solve, and why.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace cordon::test {

inline constexpr const char* kConformanceEvaluations = "5000";

struct KnownFailure {
  std::string_view entries;   // labels, each between bars
  std::string_view problems;  // likewise, or "any"
  std::string_view reason;
};

inline constexpr auto kKnownFailures = std::to_array<KnownFailure>({
    {"|steepest_descent|"
     "trust_region curvature=identity|"
     "trust_region step=cauchy|"
     "quasi_newton globalization=trust_region secant_update=dfp|"
     "quasi_newton globalization=trust_region secant_update=greenstadt|"
     "quasi_newton globalization=trust_region secant_update=memoryless|",
     "|Rosenbrock|Chained Rosenbrock|Wood|Powell singular|Cube|",
     "Steps along the gradient crawl in a curved or singular valley. So do these updates, which need "
     "accurate line searches to correct a matrix that is too large."},
    {"|quasi_newton globalization=trust_region secant_update=dfp|", "|Helical valley|", "Likewise."},
    {"|newton newton_variant=goldstein_price|quasi_newton secant_update=greenstadt|", "|Wood|",
     "Near Wood's saddle the matrix stays indefinite, and the steps are no better than the gradient."},
    {"|quasi_newton secant_update=greenstadt|", "|Powell singular|",
     "Rounding decides: starts a few ulps apart need from 400 to over 12,000 evaluations."},
    {"|trust_region curvature=psb|quasi_newton globalization=trust_region secant_update=psb|",
     "|Powell singular|", "As with the other forms of PSB."},
    {"|broyden|schubert|", "|Chained Rosenbrock|",
     "They stall just short of the tolerance, at a stationarity of 4e-7."},
    {"|feasible feasible_variant=zoutendijk|feasible feasible_variant=reduced_gradient|", "|HS93|",
     "They zigzag, and may need about as many evaluations as the limit."},
    {"|trust_region radius_rule=tri|least_squares radius_rule=tri|", "|Powell singular|",
     "A radius of |g| falls far below the distance to a singular minimizer."},
    {"|quasi_newton secant_update=psb|"
     "quasi_newton secant_update=sparse_psb|"
     "quasi_newton globalization=trust_region secant_update=sparse_psb|",
     "|Powell singular|", "The least change in the Frobenius norm hardly learns eigenvalues that vanish."},
    {"|quasi_newton globalization=trust_region secant_update=huang|"
     "quasi_newton globalization=trust_region secant_update=factored_bfgs|",
     "any", "They yield no model, and are refused."},
    {"|newton newton_variant=pure|", "|Chained Rosenbrock|Wood|", "It is drawn to a saddle point."},
    {"|composite|composite_linear|", "|Chained Rosenbrock|Wood|",
     "The start leads to a local minimizer of the l1 norm."},
    {"|nonsmooth_newton|", "|Chained Rosenbrock|Wood|",
     "It seeks roots only, and stops at a local minimizer of the l1 norm."},
    {"|subgradient|subgradient subgradient_step=diminishing|",
     "|Rosenbrock|Chained Rosenbrock|Wood|Powell singular|Cube|",
     "Steps of set lengths run out in a curved or singular valley."},
    {"|subgradient subgradient_step=diminishing|", "|Helical valley|", "Likewise."},
    {"|subgradient subgradient_step=constant|subgradient subgradient_step=polyak|", "any",
     "Constant steps do not converge, and Polyak's need the least value. Their own test checks both rules."},
    {"|bundle|", "|Powell singular|",
     "Rounding decides: the mean of its planes ends within a few per cent of the tolerance."},
    {"|cutting_plane|", "|Rosenbrock|Chained Rosenbrock|Wood|Cube|Trigonometric|Helical valley|",
     "These are not convex, so tangent planes cut off their minimizers."},
    {"|space_dilation|", "|Wood|Trigonometric|", "Likewise."},
    {"|conjugate_subgradient|", "|Powell singular|", "Its restarts make it crawl in a singular valley."},
    {"|penalty penalty_function=log_barrier|"
     "penalty penalty_function=inverse_barrier|"
     "penalty penalty_function=inexact_barrier|"
     "feasible feasible_variant=zoutendijk|"
     "feasible feasible_variant=inscribed_balls|",
     "|HS108|",
     "The first feasible point is degenerate: no direction from it enters every active constraint."},
    {"|penalty penalty_function=di_pillo_grippo|line_search_sqp line_search_sqp_variant=lagrange_newton|",
     "|HS111 unbounded|",
     "Their merits reward a small gradient, which the exponentials give as variables run off to minus "
     "infinity."},
    {"|feasible feasible_variant=reduced_gradient|"
     "feasible feasible_variant=projected_gradient|"
     "feasible feasible_variant=calamai_more|"
     "feasible feasible_variant=zoutendijk|"
     "feasible feasible_variant=inscribed_balls|",
     "|HS25|HS38|", "With no bound active these are steepest descent, and crawl."},
    {"|feasible feasible_variant=inscribed_balls|", "|HS93|HS117|",
     "Balls of unit curvature allow only short steps along rows that are much flatter."},
});

inline bool lists(std::string_view list, const std::string& name) {
  return list.find("|" + name + "|") != std::string_view::npos;
}

inline bool is_known_failure(const std::string& label, const std::string& problem) {
  return std::ranges::any_of(kKnownFailures, [&](const KnownFailure& known) {
    return lists(known.entries, label) && (known.problems == "any" || lists(known.problems, problem));
  });
}

// For the methods that learn only by evaluating a problem that it is not theirs.
inline bool is_class_of(const std::string& label, const std::string& problem_class) {
  return lists("|interior_ellipsoid|primal_dual_lp|", label) && problem_class == "linear program";
}

}  // namespace cordon::test
