#include "methods/augmented/niu_yuan.hpp"
#include "methods/augmented/trust_funnel.hpp"
#include "methods/interior/interior_point.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

constexpr RealOption kInitialBarrier{"initial_barrier", 0, 0, 1e100,
                                     "The first barrier parameter of the method interior; 0 lets it choose."};

constexpr auto kInteriorOptions = std::to_array<const Option*>({&kInitialBarrier});

void run_interior(Context& context, const Options& options) {
  minimize_by_interior_point(context, {options[kCurvature], options[kMemory],
                                       options[kInitialBarrier] / context.evaluator.scaling().cost,
                                       options.linear_solver ? &*options.linear_solver : nullptr});
}

String interior_objection(const Problem& /*problem*/, const Options& options) {
  using enum CurvatureKind;
  return std::ranges::count(std::array{automatic, exact, bfgs, sr1, lbfgs, lsr1}, options[kCurvature]) > 0
             ? ""
             : "takes the curvature auto, exact, bfgs, sr1, lbfgs or lsr1";
}

String niu_yuan_objection(const Problem& /*problem*/, const Options& options) {
  const CurvatureKind kind = options[kCurvature];
  return kind == CurvatureKind::automatic || kind == CurvatureKind::exact || kind == CurvatureKind::products
             ? ""
             : "takes the curvature auto, exact or products";
}

constexpr std::array kInteriorMethods{
    Method{
        .name = "interior",
        .help = "Sparse primal-dual interior steps, with a filter line search and feasibility restoration.",
        .source = "Wächter and Biegler (2006); Mehrotra (1992)",
        .takes = kSmoothObjective | kSmoothLoss | kBounds | kConstraints,
        .run = run_interior,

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

           .objection = niu_yuan_objection},
    Method{.name = "trust_funnel",
           .help = "Inexact normal and tangential steps from products alone, within a narrowing limit on the "
                   "violation.",
           .source = "Gould and Toint (2010)",
           .takes = kSmoothObjective | kSmoothLoss | kBounds | kConstraints | kJacobianProducts,
           .needs = kConstraints,
           .run = [](Context& context,
                     const Options& options) { minimize_by_trust_funnel(context, options[kInitialRadius]); }},
};

}  // namespace

Family interior_family() { return {"Large constrained problems", kInteriorOptions, kInteriorMethods}; }

}  // namespace cordon
