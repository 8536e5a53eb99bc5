#include "methods/smooth/loop_rules.hpp"

#include "methods/smooth/local_lengths.hpp"

namespace cordon {

std::unique_ptr<RadiusRule> make_radius_rule(RadiusKind kind, LocalQuadratic& model) {
  const auto local = [&](double (LocalLengths::*length)()) -> LocalLength {
    return [lengths = make_recycled<LocalLengths>(model), length] { return (*lengths.*length)(); };
  };
  switch (kind) {
    case RadiusKind::classical:
      break;
    case RadiusKind::hei:
      return std::make_unique<HeiRadius>();
    case RadiusKind::fan_yuan:
      return std::make_unique<ProportionalRadius>(local(&LocalLengths::gradient));
    case RadiusKind::retrospective:
      return std::make_unique<RetrospectiveRadius>([&model] { return model.look_back(); });
    case RadiusKind::trs:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::cauchy));
    case RadiusKind::trn:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::newton));
    case RadiusKind::tri:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::gradient));
    case RadiusKind::trz:
      return std::make_unique<AdaptiveRadius>(local(&LocalLengths::zhang));
    case RadiusKind::tro:
      return std::make_unique<CappedRadius>();
  }
  return std::make_unique<ClassicalRadius>();
}

std::unique_ptr<Acceptance> make_acceptance(AcceptanceKind kind, double least_ratio) {
  if (kind == AcceptanceKind::backtracking) return std::make_unique<BacktrackingAcceptance>(least_ratio);
  if (kind == AcceptanceKind::nonmonotone) return std::make_unique<NonmonotoneAcceptance>(least_ratio);
  return std::make_unique<MonotoneAcceptance>(least_ratio);
}

}  // namespace cordon
