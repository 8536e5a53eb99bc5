// The comparison of Shi, Zhang and Shen (2007): radius rules under BFGS and exact steps, to a gradient of
// 1e-8. Their TRI also keeps B = I.
#include "support/minimizers.hpp"

namespace cordon::bench {
namespace {

void compare_rules() {
  const std::vector<std::string> rules{"trs",       "trn", "tri",      "trz",          "tro",
                                       "classical", "hei", "fan_yuan", "retrospective"};
  const std::vector<SumOfSquares> problems = mgh_problems();
  const auto outcomes_of = [&](const std::string& rule) {
    const Choices choices{{"radius_rule", rule},
                          {"curvature", rule == "tri" ? "identity" : "bfgs"},
                          {"step", "exact"},
                          {"max_iterations", "3000"}};
    return tabulate(static_cast<int>(problems.size()),
                    [&](int k) { return measure(problems[k - 1], cordon_with(false, choices), 1); });
  };
  const std::vector<Outcome> reference = outcomes_of("classical");
  std::printf(
      "| Rule | Solved of %zu | Points, relative to classical | Points on each problem "
      "|\n|---|---|---|---|\n",
      problems.size());
  for (const std::string& rule : rules) {
    const std::vector<Outcome> outcomes = outcomes_of(rule);
    std::vector<double> ratios;
    std::string counts;
    for (std::size_t k = 0; k < outcomes.size(); ++k) {
      counts.append(" ").append(outcomes[k].is_solved ? std::to_string(outcomes[k].points) : "-");
      if (outcomes[k].is_solved && reference[k].is_solved)
        ratios.push_back(1.0 * outcomes[k].points / reference[k].points);
    }
    std::printf("| %s | %td | %.2f |%s |\n", rule.c_str(),
                std::ranges::count(outcomes, true, &Outcome::is_solved), geometric_mean(ratios),
                counts.c_str());
  }
}

}  // namespace
}  // namespace cordon::bench

int main() { return cordon::bench::run_benchmark(cordon::bench::compare_rules); }
