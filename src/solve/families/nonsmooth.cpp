#include "methods/nonsmooth/composite.hpp"
#include "solve/families/families.hpp"
#include "solve/families/smooth.hpp"

namespace cordon {
namespace {

constexpr BooleanOption kCompositeCorrections{
    "composite_corrections", true,
    "Whether the composite methods give a poor step second-order corrections."};

constexpr auto kNonsmoothOptions = std::to_array<const Option*>({&kCompositeCorrections});

constexpr Features kComposite = kNonsmoothLoss | kSmoothObjective | kBounds | kConstraints;

CompositeSettings composite_settings(const Options& options, std::optional<CurvatureKind> curvature) {
  return {curvature, options[kAcceptance], options[kCompositeCorrections], options[kInitialRadius]};
}

std::string composite_objection(const Problem& /*problem*/, const Options& options) {
  constexpr std::array kTaken{CurvatureKind::automatic, CurvatureKind::exact, CurvatureKind::bfgs,
                              CurvatureKind::sr1, CurvatureKind::psb};
  return std::ranges::count(kTaken, options[kCurvature]) > 0
             ? ""
             : "takes only the curvatures exact, bfgs, sr1 and psb";
}

int nonsmooth_bid(const Problem& /*problem*/, const Options& /*options*/) { return 100; }

constexpr std::array kNonsmoothMethods{
    Method{.name = "composite",
           .help = "Trust-region steps that keep the loss whole and linearize the residuals inside it.",
           .source = "Fletcher (1982); Yuan (1983); Yuan (1994), Algorithm 5.1",
           .takes = kComposite,
           .needs = kNonsmoothLoss,
           .run =
               [](Context& context, const Options& options) {
                 minimize_composite(context, composite_settings(options, options[kCurvature]));
               },
           .bid = nonsmooth_bid,
           .objection = composite_objection},
    Method{.name = "composite_linear",
           .help = "The same without curvature, so that a polyhedral loss gives linear programs.",
           .source = "Madsen (1975); Yuan (2015), (4.4)",
           .takes = kComposite,
           .needs = kNonsmoothLoss,
           .run =
               [](Context& context, const Options& options) {
                 minimize_composite(context, composite_settings(options, std::nullopt));
               }},
};

}  // namespace

Family nonsmooth_family() { return {"Nonsmooth problems", kNonsmoothOptions, kNonsmoothMethods}; }

}  // namespace cordon
