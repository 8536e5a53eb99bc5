// Every method of the library with every choice of its options, and the appendix problems to run them on.
#pragma once

#include <sstream>

#include "support/constrained_problems.hpp"
#include "support/unconstrained_problems.hpp"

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
      {"subgradient", {"subgradient_step"}},
      {"least_squares", {"residual_curvature", "column_scaling"}},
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

// A problem in one of the forms in which a user may give it.
struct Task {
  WrittenProblem problem;  // judges the answer
  std::function<void(Client&)> pose;

  bool is_solved_by(const Answer& answer) const {
    return answer.status == CORDON_CONVERGED && problem.cost_error(answer.x) < 1e-6 &&
           problem.violation(answer.x) < 1e-7;
  }
};

struct ProblemClass {
  std::string name;
  std::vector<Task> tasks;
};

inline ProblemClass class_of(const std::string& name, const std::vector<WrittenProblem>& problems) {
  ProblemClass all{name};
  for (const WrittenProblem& problem : problems)
    all.tasks.push_back({problem, [=](Client& client) { problem.pose(client, Given::hessian); }});
  return all;
}

inline ProblemClass class_of_residuals(const char* loss) {
  ProblemClass all{loss};
  for (const SumOfSquares& sum : unconstrained_book_problems()) {
    all.tasks.push_back({sum.as_objective(), [=](Client& client) {
                           pose_residuals(client, sum.size(), sum.residuals, Given::gradient).loss(loss);
                         }});
  }
  return all;
}

inline WrittenProblem without_bounds(WrittenProblem problem) {
  problem.name += " unbounded";
  problem.lower.clear();
  problem.upper.clear();
  return problem;
}

inline WrittenProblem small_program() {
  return {.name = "LP",
          .start = {0, 0, 0},
          .lower = {0, 0, 0},
          .objective = separable(0, {-3, -5, 0}, {0, 0, 0}),
          .linear = {{{1, 0, 0}, -kInfinity, 4}, {{0, 2, 0}, 1, 12}, {{3, 2, 1}, 18, 18}},
          .minima = {-36}};
}

// The appendix has no problem of one variable, none of equalities alone and no linear program, so the book's
// examples, and problems without their idle bounds, stand in.
inline std::vector<ProblemClass> problem_classes() {
  std::vector<WrittenProblem> objectives;
  for (const SumOfSquares& sum : unconstrained_book_problems()) objectives.push_back(sum.as_objective());
  // Values alone fix x to the tolerance only where the least one is zero.
  const WrittenProblem line{.name = "(exp(t) - 2)²",
                            .start = {-3},
                            .objective = [](const Jets& x) { return square(exp(x[0]) - 2); },
                            .minima = {0}};
  return {class_of("unconstrained", objectives),
          class_of("constrained", book_problems()),
          class_of_residuals("squares"),
          class_of_residuals("l1"),
          class_of("equalities", {maratos(0.5), without_bounds(hs63()), without_bounds(hs111())}),
          class_of("linear program", {small_program()}),
          class_of("one variable", {line})};
}

}  // namespace cordon::test
