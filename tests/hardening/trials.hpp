// Solves of planted problems by every method, and a judge of their answers that does not ask the library.
#pragma once

#include <cstdlib>

#include "hardening/planted/posed_problem.hpp"
#include "support/entries.hpp"
#include "support/handle.hpp"

namespace cordon::test {

// CORDON_TEST_EFFORT=50 runs fifty times as many seeds.
inline Index rounds(Index usual) {
  const char* effort = std::getenv("CORDON_TEST_EFFORT");
  return effort != nullptr ? usual * std::atol(effort) : usual;
}

// "auto", and then every method with its default options.
inline std::vector<Entry> all_methods() {
  std::vector<Entry> methods{entry_of("auto")};
  for (Index k = 0; k < cordon_method_count(); ++k) {
    const char* name = "";
    must(cordon_method_describe(k, &name, nullptr, nullptr, nullptr));
    methods.push_back(entry_of(name));
  }
  return methods;
}

// The same with every choice of their options.
inline std::vector<Entry> all_methods_and_choices() {
  std::vector<Entry> entries = all_entries();
  entries.insert(entries.begin(), entry_of("auto"));
  return entries;
}

// Each entry has dice of its own, so that a new method leaves the trials of the others as they were.
inline Dice dice_for(const Entry& entry) {
  std::uint64_t seed = 0;
  for (const char letter : entry.label) seed = 31 * seed + static_cast<unsigned char>(letter);
  return Dice(seed);
}

// The limit ends the methods that crawl.
inline OwnedOptions options_of(const Settings& settings) {
  OwnedOptions options = make_options({{"max_evaluations", "3000"}});
  for (const auto& [name, value] : settings)
    must(cordon_options_set(options.get(), name.c_str(), value.c_str()));
  return options;
}

inline Answer solve(const PosedProblem& posed, const cordon_options* options) {
  Answer answer{0, posed.planted.start};
  cordon_result* result = nullptr;
  answer.status = cordon_solve(posed.handle(), options, answer.x.data(), &result);
  if (result != nullptr) answer.result.reset(result, cordon_result_destroy);
  return answer;
}

inline Answer solve(const PosedProblem& posed, const Entry& entry) {
  return solve(posed, options_of(entry.settings).get());
}

// The shapes that the entry does not refuse.
inline std::vector<const Shape*> shapes_for(const Entry& entry) {
  static const auto samples = [] {
    std::vector<std::unique_ptr<PosedProblem>> posed;
    for (const Shape& shape : all_shapes())
      posed.push_back(std::make_unique<PosedProblem>(PlantedProblem(shape, 0), Supplied::hessians));
    return posed;
  }();
  const OwnedOptions options = options_of(entry.settings);
  must(cordon_options_set(options.get(), "max_iterations", "0"));
  std::vector<const Shape*> shapes;
  for (std::size_t k = 0; k < samples.size(); ++k) {
    if (solve(*samples[k], options.get()).status != CORDON_ERROR_UNSUPPORTED)
      shapes.push_back(&all_shapes()[k]);
  }
  return shapes;
}

// How many problems "auto", a method, and a method with another choice of an option each get.
struct Schedule {
  Index automatic, method, choice;
  Index evaluations;
  Index variables = 0;  // in place of the shape's own number
};

// Draws problems that the entry takes, with dense and with sparse algebra, in any layout and with any
// callbacks.
inline void for_each_trial(const Entry& entry, const Schedule& schedule,
                           const std::function<void(PosedProblem&, cordon_options*, Dice&)>& visit) {
  const std::vector<const Shape*> shapes = shapes_for(entry);
  const Index count = entry.label == "auto"        ? schedule.automatic
                      : entry.settings.size() == 1 ? schedule.method
                                                   : schedule.choice;
  Dice dice = dice_for(entry);
  for (Index round = 0; round < rounds(count) && !shapes.empty(); ++round) {
    Shape shape = *dice.one_of(shapes);
    // More variables would leave a linear program without a unique solution, unless bounds hold them.
    if (shape.cost == Shape::Cost::linear)
      shape.active_bounds += std::max<Index>(0, schedule.variables - shape.n);
    if (shape.n > 1) shape.n = std::max(shape.n, schedule.variables);
    Settings settings = entry.settings;
    settings["algebra"] = round % 2 == 0 ? "dense" : "sparse";
    settings["max_evaluations"] = std::to_string(schedule.evaluations);
    // Every method takes Hessians, so its first two problems are never refused.
    const bool gives_all = entry.label != "auto" && round < 2;
    const Supplied supplied = gives_all ? Supplied::hessians : dice.one_of(kAllSupplied);
    PosedProblem posed(PlantedProblem(shape, round), supplied, dice.one_of(kAllLayouts));
    SCOPED_TRACE(entry.label + " algebra=" + settings["algebra"] + ", seed " + std::to_string(round) + ": " +
                 posed.label());
    visit(posed, options_of(settings).get(), dice);
  }
}

// All that tells one run from another, but for its time.
inline Vector bits_of(const Answer& answer) {
  Vector all = answer.x;
  all.push_back(answer.status);
  if (!answer.result) return all;
  for (const char* name : {"objective", "stationarity", "iterations", "evaluations", "products"})
    all.push_back(answer.real(name));
  for (const char* name :
       {"gradient", "constraint_multipliers", "linear_multipliers", "residual_multipliers"})
    std::ranges::copy(answer.array(name), std::back_inserter(all));
  return all;
}

inline bool have_same_bits(View a, View b) { return std::ranges::equal(std::as_bytes(a), std::as_bytes(b)); }

inline bool works_with_subgradients(const std::string& method) {
  for (Index k = 0; k < cordon_method_count(); ++k) {
    const char* name = "";
    const char* takes = "";
    must(cordon_method_describe(k, &name, &takes, nullptr, nullptr));
    if (method == name) return std::string_view(takes).find("nonsmooth objective") != std::string_view::npos;
  }
  return false;
}

// With subgradients the tolerance bounds the error in the cost, which is the square of that in x.
inline bool is_at_solution(const PlantedProblem& planted, const Answer& answer) {
  return planted.error(answer.x) <= (works_with_subgradients(answer.text("method")) ? 1e-3 : 1e-5);
}

// What holds of any answer, whatever went wrong on the way. Every planted problem has a solution.
inline testing::AssertionResult is_truthful(const PosedProblem& posed, const Answer& answer) {
  const PlantedProblem& planted = posed.planted;
  const auto untrue = [&](const char* complaint) {
    return testing::AssertionFailure()
           << complaint << ": " << posed.label() << ", error " << planted.error(answer.x) << ", "
           << cordon_status_name(answer.status) << ": " << answer.why();
  };
  if (answer.status == CORDON_ERROR_INTERNAL) return untrue("an internal error");
  if (answer.status < 0)
    return answer.x == planted.start && !answer.result ? testing::AssertionSuccess()
                                                       : untrue("x was touched");
  if (!planted.is_inside_bounds(answer.x)) return untrue("x is not usable");
  // A stop during the first evaluation leaves nothing known.
  if (answer.status == CORDON_STOPPED && answer.count("evaluations") == 1 &&
      std::isnan(answer.real("objective")) && std::isnan(answer.real("violation")))
    return testing::AssertionSuccess();
  const double cost = planted.cost(answer.x);
  if (!(std::abs(answer.real("objective") - cost) <= 1e-9 * (std::abs(cost) + planted.cost_unit)))
    return untrue("the objective is not that of x");
  const double violation = planted.violation(answer.x);
  if (!(std::abs(answer.real("violation") - violation) <= 1e-9 * (violation + planted.row_unit)))
    return untrue("the violation is not that of x");
  if (answer.status == CORDON_UNBOUNDED || answer.status == CORDON_INFEASIBLE) return untrue("a false alarm");
  if (answer.status == CORDON_CONVERGED && !is_at_solution(planted, answer)) return untrue("a false success");
  return testing::AssertionSuccess();
}

}  // namespace cordon::test
