#include "blocks/scenes.hpp"
#include "structured/soap_film.hpp"

namespace {

using cordon::bench::SoapFilm;

TEST(Multilevel, FindsTheSurfaceOfTheOrdinaryMethod) {
  for (const bool has_obstacle : {false, true}) {
    const SoapFilm film{16, has_obstacle};
    const cordon::Result result = film.with_levels().solve(cordon::Vector(film.size()));
    EXPECT_TRUE(result.converged()) << result.text("reason");
    EXPECT_EQ(result.text("parts"), "3 levels");
    scenes::expect_near(result.x(), film.alone().solve(cordon::Vector(film.size())).x(), 1e-6);
  }
}

// Each iteration has at most a fixed number of cycles, whose work is linear.
TEST(Multilevel, IterationsDoNotGrowWithTheMesh) {
  for (const cordon::Index cells : {16, 32, 64}) {
    const SoapFilm film{cells, true};
    const cordon::Result result = film.with_levels().solve(cordon::Vector(film.size()));
    EXPECT_TRUE(result.converged());
    EXPECT_LE(result.integer("iterations"), 5) << cells;
  }
}

TEST(Multilevel, FollowsDeclaredScales) {
  const SoapFilm film{16, true};
  cordon::Vector scales = scenes::normal_numbers(film.size(), 1);
  for (double& scale : scales) scale = std::exp(scale);
  const cordon::Result result = film.with_levels().set_scales(scales).solve(cordon::Vector(film.size()));
  EXPECT_TRUE(result.converged());
  EXPECT_LE(result.integer("iterations"), 6);
}

TEST(Multilevel, AMisleadingOrFailingCoarseProblemDoesNoHarm) {
  const SoapFilm film{8, true};
  const cordon::Vector expected = film.alone().solve(cordon::Vector(film.size())).x();
  for (const double offset : {100.0, double{NAN}}) {
    cordon::Problem coarse(1);
    coarse.set_objective([=](cordon::View x) { return std::pow(x[0] - offset, 2); });
    const cordon::Result result =
        film.alone()
            .set_coarse(coarse, cordon::Pattern::dense_rows(), cordon::Vector(film.size(), 1))
            .solve(cordon::Vector(film.size()));
    EXPECT_TRUE(result.converged());
    scenes::expect_near(result.x(), expected, 1e-6);
  }
}

TEST(Multilevel, BadInputIsRefusedWithItsCause) {
  using cordon::Fault, cordon::Pattern, scenes::expect_fault;
  cordon::Problem fine = SoapFilm{4, false}.alone();
  cordon::Problem coarse(2);
  const Pattern first = Pattern::coordinate({0}, {0});
  expect_fault([&] { fine.set_coarse(fine, first, {1}); }, Fault::argument, "not fewer than 25");
  expect_fault([&] { fine.set_coarse(coarse, first, {1}); }, Fault::argument, "no objective");
  coarse.set_objective([](cordon::View x) { return x[0]; });
  expect_fault([&] { fine.set_coarse(coarse, Pattern::coordinate({0}, {2}), {1}); }, Fault::argument,
               "cols[0]");
  expect_fault([&] { fine.set_coarse(coarse, first, {NAN}); }, Fault::argument, "values[0]");
  coarse.set_linear_constraints(1, {0}, {0}, {1, 1});
  expect_fault([&] { fine.set_coarse(coarse, first, {1}); }, Fault::unsupported, "only a smooth objective");
}

}  // namespace
