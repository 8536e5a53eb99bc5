// The methods for special structure, each beside the general one: bench_structured
// [lasso|levels|subspaces|funnel]
#include "structured/heat_control.hpp"
#include "structured/lasso.hpp"
#include "structured/soap_film.hpp"
#include "support/measure.hpp"
#include "support/session.hpp"

namespace cordon::bench {
namespace {

Vector report(const std::string& title, const Problem& problem, const char* method) {
  const Result result = problem.solve(Vector(problem.size()), {{"method", method}, {"max_seconds", 120}});
  std::printf("%-14s %7lld %-14s %-10s cost %-14.9g iterations %4lld products %7lld seconds %.3f\n",
              title.c_str(), static_cast<long long>(problem.size()), method, name(result.status()).data(),
              result.objective(), static_cast<long long>(result.integer("iterations")),
              static_cast<long long>(result.integer("products")), result.real("seconds"));
  return result.x();
}

void compare_on_lassos() {
  for (const Index n : {200, 2'000, 100'000}) {
    const Lasso lasso(n);
    const Vector x = report("lasso", lasso.from_products(), "moreau_yosida");
    std::printf("  %td exact zeros\n", std::ranges::count(x, 0));
    if (n <= 2'000) report("lasso", lasso.as_composite(), "composite");
  }
}

void compare_on_levels() {
  for (const bool has_obstacle : {false, true}) {
    const char* title = has_obstacle ? "over a ball" : "free film";
    for (const Index cells : {128, 256, 512})
      report(title, SoapFilm{cells, has_obstacle}.with_levels(), "multilevel");
    report(title, SoapFilm{512, has_obstacle}.alone(), "trust_region");
  }
}

// The chained Rosenbrock function, from -1.2 everywhere.
void compare_on_black_boxes() {
  const auto chain = [](View x) {
    double sum = 0;
    for (std::size_t j = 1; j < x.size(); ++j)
      sum += 100 * std::pow(x[j] - x[j - 1] * x[j - 1], 2) + std::pow(1 - x[j - 1], 2);
    return sum;
  };
  for (const Index n : {1'000, 10'000}) {
    const Vector start(n, -1.2);
    for (const Index budget : {n, 5 * n}) {
      double inside = 0;
      const auto timed = [&](View x) {
        double value = 0;
        inside += seconds_of([&] { value = chain(x); });
        return value;
      };
      const Result sampled =
          minimize(timed, start, {{"method", "random_subspace"}, {"max_evaluations", budget}});
      const double own = (sampled.real("seconds") - inside) / static_cast<double>(budget);
      const Result differenced = minimize(chain, start, {{"max_evaluations", budget}});
      std::printf(
          "n %5lld, %5lld points: share of the cost left by random_subspace %.3f (own %.1f us a point), by "
          "differences %.3f\n",
          static_cast<long long>(n), static_cast<long long>(budget), sampled.objective() / chain(start),
          1e6 * own, differenced.objective() / chain(start));
    }
  }
}

void compare_on_control() {
  for (const Index side : {10, 20, 30}) {
    for (const char* method : {"trust_funnel", "niu_yuan"})
      report("heat control", heat_control(side), method);
  }
}

}  // namespace
}  // namespace cordon::bench

int main(int argc, char** argv) {
  using namespace cordon::bench;
  return run_benchmark([&] {
    const std::map<std::string, void (*)()> parts{{"lasso", compare_on_lassos},
                                                  {"levels", compare_on_levels},
                                                  {"subspaces", compare_on_black_boxes},
                                                  {"funnel", compare_on_control}};
    if (argc > 1 && !parts.contains(argv[1]))
      throw std::runtime_error("it takes nothing, lasso, levels, subspaces or funnel");
    for (const auto& [name, run] : parts) {
      if (argc == 1 || name == argv[1]) run();
    }
  });
}
