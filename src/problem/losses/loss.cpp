#include "problem/losses/loss.hpp"

#include <array>

#include "problem/losses/several_costs.hpp"
#include "problem/status.hpp"

namespace cordon {

std::shared_ptr<const Loss> make_loss(std::string_view name, double scale) {
  constexpr std::array kPareto{NamedLoss{"pareto", [](double /*scale*/) { return make_pareto_loss(); }}};
  List<std::string_view> names;
  for (const std::span<const NamedLoss> table :
       {smooth_losses(), nonsmooth_losses(), std::span<const NamedLoss>(kPareto)}) {
    for (const NamedLoss& loss : table) {
      names.push_back(loss.name);
      if (!spells(name, loss.name)) continue;
      if (!(scale > 0 && scale < kInfinity))
        fail(Fault::argument, "scale = ", scale, " must be positive and finite");
      return loss.make(scale);
    }
  }
  fail(Fault::argument, "unknown loss ", quoted(name), " (the losses are ", joined(names), ")",
       suggestion(name, names));
}

}  // namespace cordon
