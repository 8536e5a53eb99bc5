// The planted problems of the hardening tests have none of these parts.
#include "blocks/scenes.hpp"

namespace {

// Each callback calls `enter` first.
cordon::Problem with_part(const std::string& part, const std::function<void()>& enter) {
  using cordon::Span, cordon::View;
  const auto bowl = [=](View x, Span gradient) {
    enter();
    double sum = 0;
    for (std::size_t j = 0; j < x.size(); ++j) sum += std::cosh(x[j] - 1), gradient[j] = std::sinh(x[j] - 1);
    return sum;
  };
  cordon::Problem problem(2);
  if (part == "term") {
    problem.set_objective_and_gradient(bowl).set_proximal_term(
        [=](View x) { return enter(), (std::pow(x[0] - 1, 2) + std::pow(x[1] - 1, 2)) / 2; },
        [=](View x, double step, Span z) {
          enter(), z[0] = (x[0] + step) / (1 + step), z[1] = (x[1] + step) / (1 + step);
        });
  } else if (part == "levels") {
    problem.set_objective_and_gradient(bowl).set_coarse(cordon::Problem(1).set_objective_and_gradient(bowl),
                                                        cordon::Pattern::dense_rows(), {1, 0.5});
  } else {
    problem.set_residuals(2, [=](View x, Span costs) {
      enter();
      for (const int i : {0, 1}) costs[i] = std::cosh(x[i] - 1) + std::pow(x[0] - x[1], 2);
    });
    part == "players" ? problem.set_players({0, 1}) : problem.set_loss("pareto");
  }
  return problem;
}

// Every answer is (1, 1).
TEST(StructuredParts, AnyCallMayFailStopOrThrow) {
  for (const char* part : {"term", "levels", "objectives", "players"}) {
    for (int failing = 10; failing < 40; ++failing) {
      SCOPED_TRACE(testing::Message() << part << ", call " << failing);
      int calls = 0;
      const auto solve_throwing = [&](auto thrown, bool for_good) {
        calls = 0;
        return with_part(part,
                         [&] {
                           if (++calls == failing || (for_good && calls > failing)) throw thrown;
                         })
            .solve({3, -2});
      };
      for (const bool for_good : {false, true}) {
        const cordon::Result result = solve_throwing(cordon::Undefined{}, for_good);
        EXPECT_TRUE(for_good || result.converged()) << result.text("reason");
        scenes::expect_near(result.x(), {1, 1}, result.converged() ? 1e-4 : 10);
      }
      const cordon::Status status = solve_throwing(cordon::Stop{}, false).status();
      if (calls < failing) break;
      EXPECT_EQ(status, cordon::Status::stopped);
      EXPECT_EQ(calls, failing);
      EXPECT_THROW((void)solve_throwing(std::range_error("mine"), false), std::range_error);
    }
  }
}

}  // namespace
