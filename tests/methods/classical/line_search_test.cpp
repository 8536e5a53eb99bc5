#include "support/formulas.hpp"

namespace cordon::test {
namespace {

TEST(LineSearch, EveryRuleDescendsToTheCornerOfABox) {
  for (const char* rule :
       {"armijo", "backtracking", "goldstein", "wolfe", "strong_wolfe", "exact", "nonmonotone"}) {
    Client client(2);
    pose_objective(client, rosenbrock, Given::gradient).bounds({-2, -2}, {0.5, 2});
    const Answer answer = client.solve({-1.2, 1}, {{"method", "steepest_descent"}, {"line_search", rule}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << rule << answer.why();
    EXPECT_NEAR(answer.x[1], 0.25, 1e-8) << rule;
  }
}

}  // namespace
}  // namespace cordon::test
