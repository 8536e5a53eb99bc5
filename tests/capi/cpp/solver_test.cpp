// cordon::Solver.
#include <gtest/gtest.h>

#include <cmath>
#include <cordon/cordon.hpp>

namespace {

TEST(CppSolver, OutlivesItsProblemAndItsResultsOutliveIt) {
  double centre = 2;
  auto solver = std::make_unique<cordon::Solver>(
      cordon::Problem(1)
          .set_objective([&, scale = std::make_unique<double>(0.5)](cordon::View x) {
            return std::pow((x[0] - centre) / *scale, 2) / 2;
          })
          .set_parameters({&centre, 1}));
  const cordon::Result first = solver->solve({0});
  EXPECT_NEAR(solver->forward("parameters", {1}).x()[0], 1, 1e-6);
  EXPECT_NEAR(solver->adjoint("x", {3}).array("parameters")[0], 3, 1e-5);
  EXPECT_NEAR(solver->covariance({0}).array("standard_errors")[0], 0.5, 1e-6);
  EXPECT_NEAR(solver->profile(0).real("lower"), 1.5, 1e-5);
  centre = 5;
  cordon::Vector x{0};
  EXPECT_EQ(solver->update(cordon::Options{{"warm_start", true}}).solve_in_place(x),
            cordon::Status::converged);
  EXPECT_NEAR(x[0], 5, 1e-7);
  EXPECT_THROW((void)solver->solve({0, 0}), cordon::Error);
  solver->update(
      cordon::Problem(1).set_objective([](cordon::View) -> double { throw std::range_error("mine"); }));
  EXPECT_THROW((void)solver->solve({0}), std::range_error);
  solver.reset();
  EXPECT_NEAR(first.x()[0], 2, 1e-7);
}

TEST(CppSolver, Steps) {
  using cordon::Request;
  cordon::Solver solver(cordon::Problem(1).set_requests({Request::objective, Request::gradient}));
  cordon::Result shown = solver.solve({0});
  while (shown.is_pending()) {
    const double miss = shown.x()[0] - 3;
    shown = solver.reply({request_of(shown) == Request::objective ? miss * miss : 2 * miss});
  }
  EXPECT_TRUE(shown.converged());
  EXPECT_NEAR(shown.x()[0], 3, 1e-8);
  EXPECT_TRUE(solver.solve({0}).is_pending());
  EXPECT_EQ(solver.reply(cordon::Stop{}).status(), cordon::Status::stopped);
  EXPECT_TRUE(solver.solve({0}).is_pending());
  EXPECT_THROW((void)solver.reply(cordon::Undefined{}), cordon::Error);
}

}  // namespace
