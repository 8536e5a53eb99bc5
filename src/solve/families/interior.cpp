#include "methods/augmented/niu_yuan.hpp"
#include "methods/interior/interior_point.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

constexpr RealOption kInitialBarrier{"initial_barrier", 0, 0, 1e100,
                                     "The first barrier parameter of the method interior; 0 lets it choose."};

constexpr auto kInteriorOptions = std::to_array<const Option*>({&kInitialBarrier});

std::optional<InteriorCurvature> interior_curvature(CurvatureKind kind) {
  switch (kind) {
    case CurvatureKind::automatic:
      return InteriorCurvature::automatic;
    case CurvatureKind::exact:
      return InteriorCurvature::exact;
    case CurvatureKind::bfgs:
      return InteriorCurvature::bfgs;
    case CurvatureKind::sr1:
      return InteriorCurvature::sr1;
    case CurvatureKind::lbfgs:
      return InteriorCurvature::limited_bfgs;
    case CurvatureKind::lsr1:
      return InteriorCurvature::limited_sr1;
    default:
      return std::nullopt;
  }
}

void run_interior(Context& context, const Options& options) {
  minimize_by_interior_point(context,
                             {interior_curvature(options[kCurvature]).value_or(InteriorCurvature::automatic),
                              options[kMemory], options[kInitialBarrier]});
}

std::string interior_objection(const Problem& /*problem*/, const Options& options) {
  return interior_curvature(options[kCurvature])
             ? ""
             : "takes the curvature auto, exact, bfgs, sr1, lbfgs or lsr1";
}

// Dense active-set steps need fewer evaluations, but their cost grows with the cube of the size.
bool is_too_large_for_dense_steps(const Problem& problem) {
  constexpr Index kLargestForDenseSteps = 300;
  return problem.n + problem.rows() > kLargestForDenseSteps;
}

int interior_bid(const Problem& problem, const Options& /*options*/) {
  if (problem.rows() == 0) return 0;
  return is_too_large_for_dense_steps(problem) ? 150 : 50;
}

// A small problem's Hessian is best built from its products. At size, only this method can use them.
int niu_yuan_bid(const Problem& problem, const Options& /*options*/) {
  const bool has_only_products = problem.has_hessian_products() && !problem.has_hessian();
  return has_only_products && is_too_large_for_dense_steps(problem) ? 160 : 10;
}

std::string niu_yuan_objection(const Problem& /*problem*/, const Options& options) {
  const CurvatureKind kind = options[kCurvature];
  return kind == CurvatureKind::automatic || kind == CurvatureKind::exact || kind == CurvatureKind::products
             ? ""
             : "takes the curvature auto, exact or products";
}

constexpr std::array kInteriorMethods{
    Method{.name = "interior",
           .help = "Sparse primal-dual interior steps, with Byrd-Omojokun trust-region steps as a safeguard.",
           .source = "Wächter and Biegler (2006); Waltz, Morales, Nocedal and Orban (2006)",
           .takes = kSmoothObjective | kSmoothLoss | kBounds | kConstraints,
           .run = run_interior,
           .bid = interior_bid,
           .objection = interior_objection},
    Method{.name = "niu_yuan",
           .help = "Trust-region steps on the augmented Lagrangian, from products alone.",
           .source = "Niu and Yuan (2010); Yuan (2015), (3.16)-(3.19)",
           .takes = kSmoothObjective | kSmoothLoss | kBounds | kConstraints | kJacobianProducts,
           .needs = kConstraints,
           .run =
               [](Context& context, const Options& options) {
                 minimize_by_augmented_lagrangian(context, options[kInitialRadius]);
               },
           .bid = niu_yuan_bid,
           .objection = niu_yuan_objection},
};

}  // namespace

Family interior_family() { return {"Large constrained problems", kInteriorOptions, kInteriorMethods}; }

}  // namespace cordon
