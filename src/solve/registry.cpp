#include "solve/registry.hpp"

#include "solve/families/families.hpp"
#include "solve/general_options.hpp"

namespace cordon {
namespace {

bool fits(const Method& method, Features features) {
  return (features & ~method.takes) == 0 && (method.needs == 0 || (features & method.needs) != 0);
}

// Empty if the method takes the problem.
String refusal(const Method& method, Features features, const Problem& problem, const Options& options) {
  if (const Features extra = features & ~method.takes; extra != 0)
    return text("cannot take ", describe(extra, "or"));
  if (!fits(method, features)) return text("needs ", describe(method.needs, "or"));
  return method.objection != nullptr ? method.objection(problem, options) : "";
}

}  // namespace

Registry::Registry() : families_(all_families()), method_names_{"auto"} {
  families_.insert(families_.begin(), {"General", kGeneralOptions});
  for (const Family& family : families_) {
    options_.insert(options_.end(), family.options.begin(), family.options.end());
    for (const Method& method : family.methods) {
      methods_.push_back(&method);
      method_names_.push_back(method.name);
    }
  }
}

const Option& Registry::option(std::string_view name) const {
  const auto found =
      std::ranges::find_if(options_, [&](const Option* option) { return spells(name, option->name); });
  if (found != options_.end()) return **found;
  List<std::string_view> names;
  for (const Option* option : options_) names.push_back(option->name);
  fail(Fault::option, "unknown option ", quoted(name), suggestion(name, names));
}

const Method& Registry::method(std::string_view name) const {
  const auto found = std::ranges::find(methods_, name, &Method::name);
  CORDON_EXPECTS(found != methods_.end());
  return **found;
}

bool takes(const Method& method, const Problem& problem, const Options& options) {
  const Features features = features_of(problem);
  return fits(method, features) && refusal(method, features, problem, options).empty();
}

void Registry::refuse(const Method* chosen, const Problem& problem, const Options& options) const {
  const Features features = features_of(problem);

  List<std::string_view> able;
  for (const Method* method : methods_) {
    if (takes(*method, problem, options)) able.push_back(method->name);
  }
  const String others = able.empty() ? "no method takes this problem" : text("these can: ", joined(able));
  // A part that only one method takes has that method's reason.
  const auto has_the_parts = [&](const Method* method) { return fits(*method, features); };
  if (chosen == nullptr && able.empty() && std::ranges::count_if(methods_, has_the_parts) == 1)
    chosen = *std::ranges::find_if(methods_, has_the_parts);
  if (chosen == nullptr)
    fail(Fault::unsupported, "auto has no method for ", describe(features), "; ", others);
  fail(Fault::unsupported, "the method ", quoted(chosen->name), " ",
       refusal(*chosen, features, problem, options), "; ", others);
}

const Registry& registry() {
  static const Registry instance;
  return instance;
}

}  // namespace cordon
