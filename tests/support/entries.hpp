// Every method of the library with every choice of its options, from the listing calls.
#pragma once

#include <sstream>

#include "support/client.hpp"

namespace cordon::test {

struct Entry {
  std::string label;  // the method, and then its options as name=value
  Settings settings;

  friend void PrintTo(const Entry& entry, std::ostream* out) { *out << entry.label; }
};

// For each method, and any fixed settings, the options whose choices are walked one at a time.
inline std::vector<std::pair<std::string, std::vector<std::string>>> options_of_methods() {
  return {
      {"trust_region", {"curvature", "step", "radius_rule", "acceptance", "bound_handling"}},
      {"trust_region curvature=sr1", {"rejected_steps"}},
      {"one_dimensional", {"interval_method"}},
      {"barzilai_borwein", {"spectral_step"}},
      {"conjugate_gradient", {"conjugacy", "restart_rule"}},
      {"newton", {"newton_variant", "line_search"}},
      {"quasi_newton", {"secant_update", "line_search"}},
      {"quasi_newton globalization=trust_region", {"secant_update"}},
      {"conic", {"globalization"}},
      {"conic globalization=trust_region", {"acceptance"}},
      {"interpolation", {"model_norm"}},
      {"subgradient", {"subgradient_step"}},
      {"least_squares", {"residual_curvature", "column_scaling", "radius_rule", "acceptance"}},
      {"singular_equations", {"equation_radius"}},
      {"sl1qp", {"maratos_guard"}},
      {"penalty", {"penalty_function"}},
      {"feasible", {"feasible_variant"}},
      {"line_search_sqp", {"line_search_sqp_variant"}},
  };
}

inline Entry entry_of(const std::string& label) {
  Entry entry{label};
  std::istringstream words(label);
  words >> entry.settings["method"];
  for (std::string word; words >> word;)
    entry.settings[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  return entry;
}

// The choices of each option that has any, the default first.
inline std::map<std::string, std::vector<std::string>> choices_of_options() {
  std::map<std::string, std::vector<std::string>> choices;
  for (Index k = 0; k < cordon_option_count(); ++k) {
    const char* name = "";
    const char* range = "";
    int type = 0;
    must(cordon_option_describe(k, &name, &type, nullptr, &range, nullptr));
    std::istringstream words(range);
    for (std::string word; type == CORDON_CHOICE && std::getline(words >> std::ws, word, ',');)
      choices[name].push_back(word);
  }
  return choices;
}

inline std::vector<Entry> all_entries() {
  auto choices = choices_of_options();
  std::vector<Entry> entries;
  for (const std::string& method : std::span(choices["method"]).subspan(1)) {
    entries.push_back(entry_of(method));
    for (const auto& [base, options] : options_of_methods()) {
      if (entry_of(base).settings["method"] != method) continue;
      if (base != method) entries.push_back(entry_of(base));
      for (const std::string& option : options) {
        for (const std::string& choice : std::span(choices.at(option)).subspan(1))
          entries.push_back(
              entry_of(std::string(base).append(" ").append(option).append("=").append(choice)));
      }
    }
  }
  return entries;
}

}  // namespace cordon::test
