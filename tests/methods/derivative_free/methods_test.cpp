#include "black_boxes.hpp"

namespace cordon::test {
namespace {

class EachModel : public testing::TestWithParam<const char*> {
 protected:
  // The models alone, so that differences cannot make up for them.
  static Settings alone() { return {{"method", GetParam()}, {"hand_over", "false"}, {"tolerance", "1e-4"}}; }
};

INSTANTIATE_TEST_SUITE_P(Kinds, EachModel, testing::Values("interpolation", "regression", "radial_basis"));

TEST_P(EachModel, FindsTheEndOfAValleyAndABoundAcrossIt) {
  expect_converged_at(Client(2).objective(valley).solve({-1.2, 1}, alone()), {1, 1}, 1e-4);
  const Answer bounded = Client(2).objective(valley).bounds({-2, -2}, {0.5, 2}).solve({-1.2, 1}, alone());
  expect_converged_at(bounded, {0.5, 0.25}, 1e-5);
  EXPECT_EQ(bounded.x[0], 0.5);
}

TEST_P(EachModel, FitsResiduals) {
  const Answer answer = Client(2).residuals(2, valley_residuals).solve({-1.2, 1}, alone());
  expect_converged_at(answer, {1, 1});
  EXPECT_LT(answer.count("evaluations"), 100);
}

// Hock and Schittkowski, problem 71.
TEST_P(EachModel, MeetsNonlinearConstraintsWithTheirMultipliers) {
  Client client(4);
  client.objective([](View x) { return x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2]; })
      .bounds(Vector(4, 1), Vector(4, 5))
      .constraints({25, 40}, {kInfinity, 40}, [](View x, Span c) {
        c[0] = x[0] * x[1] * x[2] * x[3];
        c[1] = dot(x, x);
      });
  const Answer answer = client.solve({1, 5, 5, 1}, alone());
  expect_converged_at(answer, {1, 4.7429996, 3.8211500, 1.3794083}, 1e-4);
  expect_near(answer.array("constraint_multipliers"), {-0.5522937, 0.1614686}, 1e-4);
}

TEST(Interpolation, EveryLossFindsItsOwnCentreOfThreeNumbers) {
  const std::map<std::string, double> centres{{"squares", 4}, {"l1", 2}, {"linf", 5}, {"huber", 2}};
  for (const auto& [loss, centre] : centres) {
    for (const char* hands_over : {"false", "true"}) {
      SCOPED_TRACE(loss + hands_over);
      Client client(1);
      client.loss(loss.c_str(), 1).residuals(3, [](View x, Span r) {
        std::ranges::transform(Vector{1, 2, 9}, r.begin(), [&](double y) { return std::exp(x[0]) - y; });
      });
      const Answer answer = client.solve({0}, {{"hand_over", hands_over}, {"tolerance", "1e-5"}});
      EXPECT_EQ(answer.text("method"), "interpolation");
      expect_converged_at(answer, {std::log(centre)}, 1e-5);
    }
  }
}

TEST(Interpolation, ANonsmoothLossMeetsConstraintsOfBothKinds) {
  Client client(2);
  client.residuals(2,
                   [](View x, Span r) {
                     combine(r, 1, x, -1, Vector{2, 3});
                   })
      .loss("l1")
      .constraints({-kInfinity}, {1}, [](View x, Span c) { c[0] = dot(x, x); })
      .linear_constraints({-kInfinity}, {0.6}, {1, 0});
  expect_near(client.solve({0, 0}, {{"hand_over", "false"}}).x, {0.6, 0.8}, 1e-6);
}

TEST(Interpolation, ALinearFitTakesItsFirstStepAfterOnePointForEachVariable) {
  constexpr Index n = 8;
  Client client(n);
  client.residuals(n, [](View x, Span r) {
    for (Index i = 0; i < n; ++i) r[i] = x[i] - 0.1 + (i > 0 ? x[i - 1] / 2 : 0);
  });
  EXPECT_LT(client.solve(Vector(n), {{"max_evaluations", std::to_string(n + 2)}}).real("objective"), 1e-25);
}

// NIST's BoxBOD, where a long step in the rate leaves only a constant to fit.
TEST(Interpolation, AFitThatStrandsOnAPlateauIsTriedAgain) {
  Client client(2);
  client.residuals(6, [](View x, Span r) {
    const Vector days{1, 2, 3, 5, 7, 10};
    const Vector demand{109, 149, 149, 191, 213, 224};
    for (Index i = 0; i < 6; ++i) r[i] = x[0] * (1 - std::exp(-x[1] * days[i])) - demand[i];
  });
  expect_near(client.solve({1, 1}).x, {213.80941, 0.5472375}, 1e-4);
}

TEST(Interpolation, AnObjectiveThatStrandsOnAPlateauIsTriedAgain) {
  // The start is on a hill, between a narrow well and a plain that both first samples land on.
  const auto well = [](View x) {
    return 1 + std::exp(-square(8 * (x[0] - 1.1))) - 2 * std::exp(-square(8 * (x[0] - 0.8)));
  };
  const Answer answer = Client(1).objective(well).solve({1});
  EXPECT_EQ(answer.status, CORDON_CONVERGED);
  EXPECT_LT(well(answer.x), -0.9);
}

TEST(Interpolation, MovesThatGainAloneAreTriedTogether) {
  constexpr Index n = 12;
  const auto quartic = [](View x) { return square(dot(x, x)); };
  const Answer answer = Client(n).objective(quartic).solve(Vector(n, 1.1), {{"max_evaluations", "26"}});
  EXPECT_LT(quartic(answer.x), 1e-4 * quartic(Vector(n, 1.1)));
}

TEST(Interpolation, SettledModelsHandOverWithoutSamplingEveryResolution) {
  constexpr Index n = 10;
  Client client(n);
  client.objective([](View x) { return dot(x, x) + x[0]; });
  const Answer settled = client.solve(Vector(n, 3));
  const Answer thorough = client.solve(Vector(n, 3), {{"final_resolution", "1e-6"}});
  expect_converged_at(settled, {-0.5, 0});
  EXPECT_LT(settled.count("evaluations"), thorough.count("evaluations") - 4 * n);
}

// Hock and Schittkowski, problem 75, without its linear constraints.
TEST(Interpolation, ConstraintsRevealTheScalesOfVariablesThatStartAtZero) {
  Client client(4);
  client
      .objective(
          [](View x) { return 3 * x[0] + 2 * x[1] + 1e-6 * (std::pow(x[0], 3) + std::pow(x[1], 3) * 2 / 3); })
      .bounds({0, 0, -0.48, -0.48}, {1200, 1200, 0.48, 0.48})
      .constraints(Vector(3), Vector(3), [](View x, Span c) {
        const auto flow = [](double angle) { return 1000 * std::sin(angle - 0.25); };
        c[0] = flow(-x[2]) + flow(-x[3]) + 894.8 - x[0];
        c[1] = flow(x[2]) + flow(x[2] - x[3]) + 894.8 - x[1];
        c[2] = flow(x[3]) + flow(x[3] - x[2]) + 1294.8;
      });
  const Answer answer = client.solve(Vector(4));
  expect_converged_at(answer, {679.945, 1026.067, 0.1189, -0.3962}, 1e-2);
  EXPECT_LT(answer.count("evaluations"), 250);
}

// The first steps all run along the upper bound of x[1], where the constraint's slope has turned.
TEST(Interpolation, SamplesThatFallOnOneLineAreRenewed) {
  double least_feasible = kInfinity;
  Client client(2);
  client.objective([](View x) { return x[0]; })
      .bounds({0, 0}, {2000, 0.5})
      .constraints({900}, {900}, [&](View x, Span c) {
        c[0] = x[0] + 1000 * std::sin(x[1]) * std::cos(3 * x[1]);
        if (std::abs(c[0] - 900) < 0.01) least_feasible = std::min(least_feasible, x[0]);
      });
  client.solve({0, 0}, {{"hand_over", "false"}, {"max_evaluations", "60"}});
  EXPECT_LT(least_feasible, 866);  // on that bound it is 866.09
}

TEST(Interpolation, ModelsStayAccurateWhileTheRadiusGrowsAMillionfold) {
  constexpr Index n = 10;
  Client client(n);
  client.bounds(Vector(n, -1e5), Vector(n, 1e6)).objective([](View x) {
    double sum = 0;
    for (Index j = 0; j < n; ++j)
      sum += x[j] + (square(static_cast<double>(j + 1)) / n - 4.9) * square(x[j]) / 2;
    return sum;
  });
  expect_near(client.solve(Vector(n, 1), {{"max_evaluations", "50"}}).x, Vector(5, 1e6), 0);
}

TEST(Interpolation, VariablesOfVeryDifferentSizesCostNoMore) {
  const auto count = [](double unit) {
    Client client(2);
    client.objective([=](View x) { return valley(Vector{x[0] / unit, x[1] * unit}); });
    const Answer answer = client.solve({-1.2 * unit, 1 / unit}, {{"hand_over", "false"}});
    EXPECT_LT(answer.real("objective"), 1e-12);
    return answer.count("iterations");
  };
  EXPECT_EQ(count(0x1p20), count(1));
}

TEST(Interpolation, LargeSetsAreUpdatedWithoutLosingAccuracy) {
  constexpr Index n = 16;
  Client client(n);
  client.objective([](View x) {
    double sum = square(x[0] - 1);
    for (Index j = 1; j < n; ++j) sum += std::cosh(x[j] - x[j - 1]) - 1;
    return sum;
  });
  for (const char* repairs : {"1", "4"})
    expect_near(client.solve(Vector(n), {{"hand_over", "false"}, {"parallel_repairs", repairs}}).x,
                Vector(n, 1), 1e-5);
}

TEST(Interpolation, KeepsLinearConstraintsFromTheFirstFeasiblePointOn) {
  // The second and third rows together are an equality.
  const Vector rows{1, 1, 1, 1, 1, -1, 0, 0, -1, 1, 0, 0, 0, 0, 1, -1};
  const Vector lower{1, 0, 0, -kInfinity};
  const Vector upper{1, kInfinity, kInfinity, 0.1};
  for (const char* hands_over : {"false", "true"}) {
    Client client(4);
    client.bounds(Vector(4), Vector(4, kInfinity))
        .linear_constraints(lower, upper, rows)
        .objective([&](View x) {
          for (Index i = 0; i < 4 && client.calls > 0; ++i) {
            const double value = dot(View(rows).subspan(4 * i, 4), x);
            EXPECT_TRUE(value >= lower[i] - 1e-12 && value <= upper[i] + 1e-12)
                << "row " << i << ": " << value;
          }
          return square(x[0]) + square(x[1]) + square(x[2] - 1) + square(x[3]);
        });
    const Answer answer =
        client.solve({3, 0, 1, 1}, {{"keep_linear_constraints", "true"}, {"hand_over", hands_over}});
    expect_converged_at(answer, {0, 0, 0.55, 0.45});
  }
}

TEST(Interpolation, StepsAroundFailuresAtAnyTime) {
  Client client(4);
  client.objective([&](View x) { return client.calls % 5 == 1 || client.calls % 7 == 2 ? kNaN : valley(x); });
  expect_near(client.solve({0.5, 0.5, 0.5, 0.5}).x, Vector(4, 1), 1e-5);

  // Only a narrow strip has values, so the whole initial set has to retreat.
  client.objective([](View x) { return std::abs(x[0] - 1) > 0.01 ? kNaN : valley(x); });
  const Answer in_strip = client.solve({1.005, 0.5, 0.5, 0.5});
  expect_converged_at(in_strip, Vector(4, 1), 1e-5);
  EXPECT_LT(in_strip.count("evaluations"), 2000);

  client.objective([&](View) { return client.calls == 0 ? 7 : kNaN; });
  const Answer alone = client.solve({1, 2, 3, 4});
  EXPECT_EQ(alone.status, CORDON_STALLED);
  EXPECT_EQ(alone.x, (Vector{1, 2, 3, 4}));
}

TEST(WideDifferences, DoNotMoveTheMinimizer) {
  expect_near(Client(4).objective(valley).solve(Vector(4, 0.5), {{"differences", "wide"}}).x, Vector(4, 1),
              1e-5);
}

TEST(Interpolation, GetsDownToTheNoiseWhetherToldOfItOrNot) {
  Client client(4);
  client.objective([](View x) { return valley(x) + 1e-3 * jitter(x); });
  for (const char* noise : {"0", "6e-4"}) {
    Vector ends;
    for (const double last : {1.8, 1.9, 2.0, 2.1, 2.2}) {
      const Answer answer = client.solve({0.5, 1, 0.5, last}, {{"noise", noise}});
      EXPECT_EQ(answer.status, CORDON_STALLED);  // no gradient can be certified
      EXPECT_EQ(answer.text("parts").find("differences"), std::string::npos);
      ends.push_back(valley(answer.x));
    }
    std::ranges::sort(ends);
    EXPECT_LT(ends[2], 5e-3) << testing::PrintToString(ends);
  }
  EXPECT_LT(client.solve(Vector(4), {{"noise", "6e-4"}, {"max_restarts", "0"}}).count("evaluations"),
            client.solve(Vector(4), {{"noise", "6e-4"}}).count("evaluations"));
}

TEST(Interpolation, EveryLimitHoldsExactlyAndGivesTheBestPoint) {
  Client client(3);
  double least = kInfinity;
  client.objective([&](View x) {
    least = std::min(least, valley(x));
    return valley(x);
  });
  for (Index limit = 1; limit < 60; limit += 3) {
    least = kInfinity;
    const Answer answer = client.solve({-1, 2, 3}, {{"max_evaluations", std::to_string(limit)}});
    EXPECT_EQ(answer.status, CORDON_EVALUATION_LIMIT);
    EXPECT_EQ(client.calls, limit);
    EXPECT_EQ(valley(answer.x), least);
  }
  EXPECT_EQ(client.solve({-1, 2, 3}, {{"max_iterations", "7"}}).count("iterations"), 7);
}

TEST(Interpolation, AutoGoesBySizeAndByWhatIsAskedFor) {
  const auto method = [](Index n, Settings settings) {
    settings["max_evaluations"] = "2";
    return Client(n).objective(valley).solve(Vector(n), settings).text("method");
  };
  EXPECT_EQ(method(10, {}), "interpolation");
  EXPECT_EQ(method(200, {}), "trust_region");
  EXPECT_EQ(method(200, {{"noise", "1e-3"}}), "interpolation");
  EXPECT_EQ(method(10, {{"differences", "forward"}}), "trust_region");
  EXPECT_NE(Client(2).objective(valley).solve({0, 0}).text("parts").find("then trust_region"),
            std::string::npos);
}

TEST(HardCasesWithoutDerivatives, Bounds) {
  const auto on_interval = [](const Client::Scalar& f, double lower, double upper, double start) {
    return Client(1).objective(f).bounds({lower}, {upper}).solve({start});
  };
  expect_converged_at(on_interval([](View x) { return std::log(1 + 1e-8 - x[0]); }, 0, 1, 0), {1}, 0);
  expect_converged_at(on_interval([](View x) { return std::sqrt(x[0]); }, 0, 10, 1), {0}, 0);
  expect_converged_at(on_interval([](View) { return 0.0; }, 0, 0, 0), {0}, 0);
  expect_converged_at(
      Client(2).objective([](View x) { return dot(x, x); }).bounds({0, 0}, {1, 1}).solve({0, 0.5}), {0, 0});
  expect_converged_at(Client(3).objective(valley).bounds({0, 0, 2}, {10, 10, 2}).solve({2, 2, 2}),
                      {1.188614, 1.413597, 2});

  Client slope(2);
  slope.objective([](View x) { return x[0] + x[1]; }).bounds({-kInfinity, 0}, {kInfinity, 1});
  EXPECT_EQ(slope.solve({0.5, 0.5}).status, CORDON_UNBOUNDED);

  Client flat(2);
  flat.objective([](View x) { return square(2 - std::cos(x[0]) + square(x[1])); });
  expect_converged_at(flat.solve({0, 0}, {{"max_evaluations", "668"}}), {0, 0});
}

TEST(HardCasesWithoutDerivatives, Residuals) {
  Client tiny(1);
  tiny.residuals(1, [](View x, Span r) { r[0] = square(x[0] - 1e-12); }).bounds({0}, {kInfinity});
  expect_converged_at(tiny.solve({1.1e-12}), {1e-12}, 1.0001e-13);

  const Answer on_circle = Client(2).residuals(1, [](View x, Span r) { r[0] = dot(x, x) - 1; }).solve({2, 1});
  EXPECT_EQ(on_circle.status, CORDON_CONVERGED);
  EXPECT_NEAR(norm(on_circle.x), 1, 1e-8);

  expect_converged_at(Client(1).residuals(1, [](View x, Span r) { r[0] = x[0] - 3; }).solve({1e-9}), {3});

  Client single(2);
  single.residuals(100, [](View x, Span r) {
    for (Index i = 0; i < 100; ++i) {
      const float t = static_cast<float>(i) / 99;
      r[i] = static_cast<float>(x[0]) + static_cast<float>(x[1]) * t - (0.4F + 0.15F * t);
    }
  });
  expect_near(single.solve({-1, -1}).x, {0.4, 0.15}, 1e-5);

  Client even(2);
  even.residuals(20, [](View x, Span r) {
    for (Index i = 0; i < 20; ++i) {
      const double t = -1 + 2 * static_cast<double>(i) / 19;
      r[i] = x[0] + x[1] * t * t - (1 + 0.01 * t * t * t);
    }
  });
  expect_converged_at(even.solve({1, 1}), {1, 0});
}

TEST(HardCasesWithoutDerivatives, Constraints) {
  Client boxed(2);
  boxed
      .objective([](View x) {
        return std::exp(x[0]) * (4 * square(x[0]) + 2 * square(x[1]) + 4 * x[0] * x[1] + 2 * x[1] + 1);
      })
      .bounds({-1, -1}, {1, 1})
      .constraints({1, -10}, {1, kInfinity}, [](View x, Span c) {
        c[0] = square(x[0]) + x[1];
        c[1] = x[0] * x[1];
      });
  expect_converged_at(boxed.solve({0.99, -0.99}), {-0.752879, 0.433173});

  const auto squared_norm = [](View x) { return dot(x, x); };
  Client twice(3);
  twice.objective(squared_norm).linear_constraints({1, 1}, {1, 1}, {1, 1, 0, 1, 1, 0});
  expect_converged_at(twice.solve({2, 0, 1}), {0.5, 0.5, 0});

  Client hyperbola(2);
  hyperbola.objective(squared_norm).constraints({1}, {1}, [](View x, Span c) {
    c[0] = square(x[0]) - square(x[1]);
  });
  const Answer vertex = hyperbola.solve({0, 0});
  expect_converged_at(vertex, {std::copysign(1.0, vertex.x[0]), 0});

  Client kinked(3);
  kinked.objective([](View x) { return x[0] + x[1] + x[2]; })
      .constraints({-20}, {kInfinity}, [](View x, Span c) { c[0] = std::ranges::min(x); });
  const Answer corner = kinked.solve({0, 0, 0});
  EXPECT_GE(std::ranges::min(corner.x), -20 - 1e-8);
  if (corner.status == CORDON_CONVERGED) expect_near(corner.x, Vector(3, -20), 1e-6);
}

TEST(HardCasesWithoutDerivatives, InfeasibleRowsWhetherLinearOrNot) {
  const auto pose = [](Client& client, bool is_linear, const Vector& lower, const Vector& upper,
                       const Vector& rows) {
    if (is_linear) return std::ref(client.linear_constraints(lower, upper, rows));
    return std::ref(client.constraints(lower, upper, [=](View x, Span c) {
      for (std::size_t i = 0; i < c.size(); ++i) c[i] = dot(View(rows).subspan(2 * i, 2), x);
    }));
  };
  for (const bool is_linear : {true, false}) {
    Client outside(2);
    pose(outside, is_linear, {-kInfinity}, {-1}, {1, 1}).get().objective(valley).bounds({0, 0}, {2, 2});
    const Answer nearest = outside.solve({0.1, 0.1});
    EXPECT_EQ(nearest.status, CORDON_INFEASIBLE) << nearest.why();
    expect_near(nearest.x, {0, 0}, 1e-6);

    Client contrary(2);
    pose(contrary, is_linear, {1, 0}, {kInfinity, kInfinity}, {-1, 1, 1, -1});
    contrary.objective([](View x) { return 4 * x[1] - x[0]; }).bounds({-5, -5}, {5, 5});
    EXPECT_EQ(contrary.solve({1, 5}).status, CORDON_INFEASIBLE);
  }
}

}  // namespace
}  // namespace cordon::test
