// The properties that define the unconstrained line-search methods.
#include "curvature/sparse_secant.hpp"
#include "methods/classical/inverse_secant.hpp"
#include "support/catalogue.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

using Path = std::vector<Vector>;

Path path_of(const std::string& label, const ScalarFormula& f, const Vector& start,
             Given given = Given::hessian) {
  Client client(std::ssize(start));
  return pose_objective(client, f, given).path(start, entry_of(label + " max_iterations=100").settings);
}

Vector difference(View a, View b) {
  Vector out(a.size());
  combine(out, 1, a, -1, b);
  return out;
}

// Its least value is at the origin, and its Hessian is tridiagonal.
Jet chain_quadratic(const Jets& x) {
  Jet sum;
  for (std::size_t j = 0; j < x.size(); ++j)
    sum += static_cast<double>(1 + j * j) * square(x[j]) + (j > 0 ? square(x[j] - x[j - 1]) : 0);
  return sum;
}

Vector gradient_of(const ScalarFormula& f, View x) {
  const Jet jet = f(Jet::variables(x, 1));
  return {jet.gradient.begin(), jet.gradient.end()};
}

TEST(Gradient, Exercise3_1) {
  const auto f = [](const Jets& x) { return 1.5 * x[0] * x[0] + 0.5 * x[1] * x[1] - x[0] * x[1] - 2 * x[0]; };
  EXPECT_LT(distance(path_of("newton newton_variant=pure", f, {-2, 4}).at(1), Vector{1, 1}), 1e-14);
  const Path zigzag = path_of("steepest_descent line_search=exact", f, {-2, 4});
  EXPECT_LT(distance(zigzag.at(1), Vector{26.0 / 17, 38.0 / 17}), 1e-9);
  EXPECT_NEAR(dot(difference(zigzag[2], zigzag[1]), difference(zigzag[1], zigzag[0])), 0, 1e-8);
  EXPECT_LT(distance(zigzag.back(), Vector{1, 1}), 1e-7);
}

TEST(Gradient, SteepestDescentStallsAtWolfesKink) {
  const auto f = [](const Jets& x) { return x[0] * x[0] / 2 + square(abs(x[1]) + 1); };
  Client client(2);
  pose_objective(client, f, Given::gradient);
  const Settings settings = entry_of("steepest_descent line_search=exact max_iterations=50").settings;
  const Path x = client.path({5, 1.5}, settings);
  for (int k = 1; k <= 6; ++k) {
    const double height = 1.5 * std::pow(-3.0, -k);
    EXPECT_LT(distance(x.at(k), Vector{2 * (1 + std::abs(height)), height}), 1e-5) << k;
  }
  EXPECT_NE(client.solve({5, 1.5}, settings).status, CORDON_CONVERGED);
}

TEST(Gradient, BarzilaiBorweinStepsAreTheRayleighQuotientsAndMayClimb) {
  for (const std::string step : {"long", "short"}) {
    const Path x = path_of("barzilai_borwein spectral_step=" + step, chain_quadratic, Vector(6, 1));
    const Vector s = difference(x.at(2), x[1]);
    const Vector y = gradient_of(chain_quadratic, s);
    Vector expected = x[2];
    add_scaled(expected, step == "long" ? -dot(s, s) / dot(s, y) : -dot(s, y) / dot(y, y),
               gradient_of(chain_quadratic, x[2]));
    EXPECT_LT(distance(x.at(3), expected), 1e-13);
    EXPECT_FALSE(std::ranges::is_sorted(
        x, std::greater(), [](View at) { return chain_quadratic(Jet::variables(at, 0)).value; }));
  }
}

TEST(ConjugateGradient, Exercise4_2) {
  const auto f = [](const Jets& x) { return x[0] * x[0] + 2 * x[1] * x[1] - 2 * x[0] * x[1] + 2 * x[1] + 2; };
  const Path x = path_of("conjugate_gradient conjugacy=fletcher_reeves line_search=exact", f, {0, 0});
  EXPECT_LT(distance(x.at(2), Vector{-1, -1}), 1e-9);
}

TEST(ConjugateDirections, ExactSearchesEndOnAQuadraticInNSteps) {
  std::vector<std::string> labels{"conic",
                                  "quasi_newton secant_update=huang huang_rho=3 huang_u=0.2 huang_v=0.7"};
  for (const std::string& formula : std::vector(choices_of_options()["conjugacy"]))
    labels.push_back("conjugate_gradient conjugacy=" + formula);
  for (const std::string update : {"bfgs", "dfp", "broyden", "hoshino", "self_scaling", "scaled_bfgs",
                                   "huang", "factored_bfgs", "lbfgs", "memoryless"})
    labels.push_back("quasi_newton secant_update=" + update);
  for (const std::string& label : labels) {
    const Path x = path_of(label + " line_search=exact", chain_quadratic, {1, -2, 3, 1, 2});
    EXPECT_GT(norm(x.at(4)), 1e-2) << label;
    EXPECT_LT(norm(x.at(5)), 1e-6) << label;
  }
}

TEST(ConjugateGradient, EachFormulaGivesItsOwnSecondDirection) {
  for (const std::string formula :
       {"fletcher_reeves", "polak_ribiere", "hestenes_stiefel", "dixon", "dai_yuan"}) {
    const Path x = path_of("conjugate_gradient restart_rule=never line_search=armijo conjugacy=" + formula,
                           chain_quadratic, {1, -2, 3, 1, 2});
    const Vector old = gradient_of(chain_quadratic, x[0]);
    const Vector g = gradient_of(chain_quadratic, x.at(1));
    const Vector y = difference(g, old);
    const double beta = (formula[0] == 'p' || formula[0] == 'h' ? dot(g, y) : dot(g, g)) /
                        (formula[0] == 'h' || formula == "dai_yuan" ? -dot(old, y) : dot(old, old));
    Vector expected(5);
    combine(expected, -1, g, -beta, old);
    if (dot(expected, g) >= 0) assign_scaled(expected, -1, g);
    Vector step = difference(x.at(2), x[1]);
    normalize(expected);
    normalize(step);
    EXPECT_LT(distance(step, expected), 1e-12) << formula;
  }
}

TEST(Preconditioner, TheInverseHessianEndsTheRunInOneStep) {
  for (const std::string label :
       {"conjugate_gradient", "inexact_newton", "quasi_newton secant_update=memoryless"}) {
    Client client(3);
    pose_objective(client, separable(0, {0, 0, 0}, {1, 10, 100}), Given::products)
        .preconditioner([](View, View v, Span out) {
          copy(Vector{v[0], v[1] / 10, v[2] / 100}, out);
        });
    EXPECT_LT(norm(client.path({1, 1, 1}, entry_of(label + " line_search=exact").settings).at(1)), 1e-8)
        << label;
  }
}

// Its minimizer is the origin.
Jet exponential_bowl(const Jets& x) { return exp(x[0]) - x[0] + exp(x[0] + 2 * x[1]) - x[0] - 2 * x[1]; }

TEST(Newton, ConvergesQuadraticallyWithAGivenOrADifferencedHessian) {
  for (const Given given : {Given::hessian, Given::gradient}) {
    const Path x = path_of("newton", exponential_bowl, {0.5, 0.3}, given);
    for (std::size_t k = 1; k < x.size(); ++k) EXPECT_LT(norm(x[k]), 2 * square(norm(x[k - 1])) + 1e-12);
    EXPECT_LT(norm(x.back()), 1e-8);
  }
}

TEST(Newton, InexactStepsMeetTheirForcingTermAndNoMore) {
  const Path x = path_of("inexact_newton forcing_term=0.3", chain_quadratic, Vector(12, 1), Given::products);
  for (std::size_t k = 1; k < x.size(); ++k) {
    const double rate =
        norm(gradient_of(chain_quadratic, x[k])) / norm(gradient_of(chain_quadratic, x[k - 1]));
    EXPECT_TRUE(rate <= 0.3 && (k > 3 || rate > 0.03)) << rate;
  }
}

// A saddle at the origin, and minimizers at (0, ±1).
Jet double_well(const Jets& x) { return x[0] * x[0] + square(x[1] * x[1] - 1); }

TEST(Newton, OnlyTheVariantsWithNegativeCurvatureLeaveASaddle) {
  const auto height = [](const std::string& variant) {
    return std::abs(path_of("newton newton_variant=" + variant, double_well, {1, 0}).back()[1]);
  };
  for (const char* variant : {"pure", "goldstein_price", "shifted"}) EXPECT_EQ(height(variant), 0) << variant;
  for (const char* variant :
       {"gill_murray", "fiacco_mccormick", "fletcher_freeman", "mccormick", "goldfarb", "more_sorensen"})
    EXPECT_NEAR(height(variant), 1, 1e-8) << variant;
}

// At (1, 0.1) the gradient is (2, -0.396) and the Hessian diag(2, -3.88).
TEST(Newton, EachRemedyTakesItsOwnFirstStep) {
  const auto step = [](const std::string& variant) {
    return difference(
        path_of("newton line_search=none newton_variant=" + variant, double_well, {1, 0.1}).at(1),
        Vector{1, 0.1});
  };
  EXPECT_LT(distance(step("pure"), Vector{-1, -0.396 / 3.88}), 1e-14);
  EXPECT_LT(distance(step("gill_murray"), Vector{-1, 0.396 / 3.88}), 1e-14);
  EXPECT_NEAR(step("goldstein_price")[1] / step("goldstein_price")[0], -0.198, 1e-14);
  EXPECT_NEAR(-2 / step("shifted")[0] - 2, 0.396 / step("shifted")[1] + 3.88, 1e-12);
  for (const char* variant : {"fiacco_mccormick", "fletcher_freeman"})
    EXPECT_LT(distance(step(variant), Vector{0, 1}), 1e-14);
}

TEST(Newton, SecondOrderRulesFollowTheirCurves) {
  for (const auto& [variant, power] :
       std::map<std::string, double>{{"mccormick", 0.5}, {"more_sorensen", 0.5}, {"goldfarb", 2}}) {
    const Vector x = path_of("newton newton_variant=" + variant, double_well, {1, 0.1}).at(1);
    const double t = 1 - x[0];
    EXPECT_LT(t, 1) << variant;
    EXPECT_NEAR(x[1], 0.1 + t * 0.396 / 3.88 + std::pow(t, power) * std::sqrt(3.88), 1e-13) << variant;
  }
}

TEST(DoubleDogleg, Exercise6_1) {
  const auto f = [](const Jets& x) { return pow(x[0], 4) + x[0] * x[0] + x[1] * x[1]; };
  const Path x = path_of("trust_region step=double_dogleg initial_radius=0.5", f, {1, 1});
  EXPECT_LT(distance(x.at(1), Vector{0.542956, 0.797242}), 1e-6);
}

TEST(GaussNewton, Example7_2_5) {
  Client client(1);
  pose_residuals(
      client, 2,
      [](const Jets& x) {
        return Jets{x[0] + 1, 0.1 * x[0] * x[0] + x[0] - 1};
      },
      Given::gradient);
  const Path x = client.path({1}, entry_of("gauss_newton line_search=none").settings);
  const Vector printed{1, 0.131148, 0.013635, 0.001369, 0.000137, 0.000014};
  for (std::size_t k = 0; k < printed.size(); ++k) EXPECT_NEAR(x.at(k)[0], printed[k], 1e-6);
}

TEST(Tensor, BeatsNewtonsLinearRateAtASingularMinimizer) {
  const auto f = [](const Jets& x) { return pow(x[0] - x[1], 4) + square(x[0] + x[1]); };
  const Path newton = path_of("newton line_search=none", f, {3, 1});
  EXPECT_NEAR(norm(newton.at(6)) / norm(newton[5]), 2.0 / 3, 1e-9);
  EXPECT_LT(path_of("tensor", f, {3, 1}).size() + 5, newton.size());
  // In one variable the model of a quartic is exact.
  const auto quartic = [](const Jets& x) { return pow(x[0], 4) + pow(x[0], 3) + square(x[0]); };
  EXPECT_NEAR(path_of("tensor", quartic, {3}).at(2)[0], 0, 1e-12);
}

TEST(Conic, BothFormsEndOnAConicOfOneVariableAfterOneLesson) {
  const auto f = [](const Jets& x) { return square(x[0] / (x[0] + 5)); };
  for (const std::string form : {" line_search=none", " globalization=trust_region"}) {
    EXPECT_NEAR(path_of("conic" + form, f, {1.5}).at(2)[0], 0, 1e-12) << form;
    EXPECT_GT(std::abs(path_of("quasi_newton" + form, f, {1.5}).at(2)[0]), 1e-2) << form;
  }
}

TEST(QuasiNewton, EveryInverseUpdateMeetsTheSecantEquation) {
  std::vector<std::unique_ptr<InverseSecant>> inverses;
  for (int update = 0; update <= static_cast<int>(SecantUpdate::scaled_bfgs); ++update)
    inverses.push_back(std::make_unique<SymmetricInverse>(4, static_cast<SecantUpdate>(update), 0.3));
  inverses.push_back(std::make_unique<FactoredBfgs>(4));
  for (const auto& inverse : inverses) {
    Random random(5);
    for (int lesson = 0; lesson < 3; ++lesson) {
      const Vector s = random.vector(4);
      const Vector y = gradient_of(chain_quadratic, s);
      Vector image(4);
      inverse->learn(s, y, 2 * dot(s, y));
      inverse->apply(y, image);
      EXPECT_LT(distance(image, s), 1e-12);
    }
  }
}

TEST(QuasiNewton, Sr1LearnsAQuadraticFromAnyNSteps) {
  EXPECT_LT(
      norm(path_of("quasi_newton secant_update=sr1 line_search=none", chain_quadratic, {1, -2, 3}).at(4)),
      1e-10);
}

// Dixon (1972).
TEST(QuasiNewton, TheBroydenClassSharesItsIteratesUnderExactSearches) {
  const auto fifth = [](const std::string& update) {
    return path_of("quasi_newton line_search=exact secant_update=" + update, rosenbrock, {-1.2, 1, 0.5})
        .at(5);
  };
  for (const char* update : {"dfp", "hoshino", "broyden broyden_phi=3", "huang"})
    EXPECT_LT(distance(fifth(update), fifth("bfgs")), 1e-5) << update;
}

// The secant equation leaves no choice there, and Khalfan's update none either.
TEST(QuasiNewton, InOneDimensionAllUpdatesGiveTheSameTrustRegionIterates) {
  const auto f = [](const Jets& x) { return exp(4 * x[0]) - 2 * x[0]; };
  const auto path_with = [&](const std::string& settings) {
    return path_of("quasi_newton globalization=trust_region initial_radius=3 " + settings, f, {-2});
  };
  for (const std::string lesson : {"rejected_steps=auto", "rejected_steps=khalfan"}) {
    const Path bfgs = path_with(lesson);
    for (const char* update : {"dfp", "hoshino", "broyden", "greenstadt", "sr1", "psb"}) {
      const Path other = path_with(lesson + " secant_update=" + update);
      for (const int k : {1, 2, 3, 4}) EXPECT_NEAR(other.at(k)[0], bfgs.at(k)[0], 1e-9) << lesson << update;
    }
  }
  EXPECT_NE(path_with("secant_update=dfp rejected_steps=khalfan"), path_with("secant_update=dfp"));
}

TEST(Conic, ItsTrustRegionTakesTheNamedParts) {
  const auto path_with = [](const std::string& part) {
    return path_of("conic globalization=trust_region " + part + " initial_radius=5", rosenbrock, {-1, -2});
  };
  for (const char* part : {"step=dogleg", "radius_rule=hei", "acceptance=backtracking"}) {
    EXPECT_NE(path_with(part), path_with("")) << part;
    EXPECT_LT(distance(path_with(part).back(), Vector{1, 1}), 1e-6) << part;
  }
}

TEST(QuasiNewton, UpdatesAgreeOnlyWhereTheoryMakesThemOne) {
  const auto fourth = [](const std::string& update) {
    return path_of("quasi_newton line_search=armijo secant_update=" + update, rosenbrock, {-1.2, 1, 0.5})
        .at(4);
  };
  EXPECT_LT(distance(fourth("factored_bfgs"), fourth("bfgs")), 1e-10);
  EXPECT_LT(distance(fourth("broyden broyden_phi=0"), fourth("dfp")), 1e-10);
  EXPECT_LT(distance(fourth("huang huang_v=0"), fourth("dfp")), 1e-10);
  // With a full pattern, the sparse updates are the dense ones.
  EXPECT_LT(distance(fourth("sparse_psb"), fourth("psb")), 1e-8);
  Path ends;
  for (const std::string& update : std::vector(choices_of_options()["secant_update"])) {
    if (update == "factored_bfgs" || update == "sparse_psb") continue;
    const Vector end = fourth(update);
    for (const Vector& other : ends) EXPECT_GT(distance(end, other), 1e-8) << update;
    ends.push_back(end);
  }
}

TEST(QuasiNewton, SparseUpdatesMeetTheSecantEquationWithinThePattern) {
  constexpr Index kSize = 30;
  Coordinates band;
  for (Index j = 1; j < kSize; ++j) band.add(j, j - 1);
  Indices slots;
  const SymmetricMatrix pattern(kSize, band, slots);
  LeastChangeSecant psb(pattern, LeastChangeSecant::From::last_matrix);
  LeastChangeSecant bfgs(pattern, LeastChangeSecant::From::bfgs_update);
  MultiSecant fit(pattern, 5);
  const auto error = [](Curvature& curvature, View s) {
    Vector image(kSize);
    curvature.hessian_at({}).apply(s, image);
    return distance(image, gradient_of(chain_quadratic, s));
  };
  Random random(6);
  for (int lesson = 0; lesson < 5; ++lesson) {
    const Vector s = random.vector(kSize);
    Vector y = gradient_of(chain_quadratic, s);
    for (Curvature* curvature : std::initializer_list<Curvature*>{&psb, &bfgs, &fit})
      curvature->learn({s, y});
    EXPECT_LT(std::max(error(psb, s), error(bfgs, s)), 1e-7);
  }
  // Five secants overdetermine a tridiagonal matrix, so the fit is right along a new direction too.
  const Vector other = random.vector(kSize);
  EXPECT_LT(error(fit, other), 1e-2);
  EXPECT_GT(error(psb, other), 1);
}

TEST(LineSearch, EveryRuleDescendsToTheSideOfABoxWithOrWithoutGradients) {
  for (const std::string& rule : std::vector(choices_of_options()["line_search"])) {
    for (const Given given : {Given::gradient, Given::nothing}) {
      Client client(2);
      pose_objective(client, rosenbrock, given).bounds({-2, -2}, {0.5, 2});
      const Answer answer = client.solve({-1.2, 1}, {{"method", "quasi_newton"}, {"line_search", rule}});
      EXPECT_EQ(answer.status, CORDON_CONVERGED) << rule << answer.why();
      EXPECT_NEAR(answer.x[1], 0.25, 1e-7) << rule;
    }
  }
}

}  // namespace
}  // namespace cordon::test
