// Small models of the kinds that come at large sizes.
#include "support/element_model.hpp"
#include "support/random_matrices.hpp"

namespace cordon::test {
namespace {

constexpr Index kCost = ElementModel::kCost;

// AC optimal power flow, from a flat start, on a ring with chords. Admittances span three decades.
ElementModel power_grid(Index buses, double load) {
  Random random(buses);
  ElementModel grid;
  for (Index bus = 0; bus < buses; ++bus) {
    grid.add_variable(1, 0.94, 1.06);
    grid.add_variable(0, bus == 0 ? 0 : -kInfinity, bus == 0 ? 0 : kInfinity);
    const double demand = load * random.uniform(0.5, 1.5);
    grid.add_row(demand, demand);
    grid.add_row(demand / 4, demand / 4);
  }
  for (Index bus = 0; bus < buses; bus += 4) {
    const Index power = grid.add_variable(0, 0, 3);
    grid.add(kCost, {power},
             [price = random.uniform(1e3, 4e3)](const Jets& p) { return price * p[0] + 100 * square(p[0]); });
    grid.add(2 * bus, {power}, [](const Jets& p) { return p[0]; });
    grid.add(2 * bus + 1, {grid.add_variable(0, -2, 2)}, [](const Jets& q) { return q[0]; });
  }
  const auto connect = [&](Index from, Index to) {
    const double b = std::pow(10, random.uniform(1, 4));
    const double g = b / 8;
    for (const auto& [near, far] : {std::pair{from, to}, {to, from}}) {
      const Indices ends{2 * near, 2 * near + 1, 2 * far, 2 * far + 1};
      grid.add(2 * near, ends, [=](const Jets& v) {
        return v[0] * (v[2] * (g * cos(v[1] - v[3]) - b * sin(v[1] - v[3])) - g * v[0]);
      });
      grid.add(2 * near + 1, ends, [=](const Jets& v) {
        return v[0] * (v[2] * (g * sin(v[1] - v[3]) + b * cos(v[1] - v[3])) - b * v[0]);
      });
    }
  };
  for (Index bus = 0; bus < buses; ++bus) {
    connect(bus, (bus + 1) % buses);
    if (bus % 5 == 0) connect(bus, (bus + random.integer(2, buses / 2)) % buses);
  }
  return grid;
}

Answer solve(ElementModel& model, const Settings& settings = {}) {
  Client client(std::ssize(model.start));
  model.pose_as_constrained(client);
  return client.solve(model.start, settings);
}

// A miscounted inertia would drive up the Hessian's shift, and the run would not end.
TEST(PowerGrid, TheSparseFactorReachesTheCostOfAPivotedOne) {
  ElementModel grid = power_grid(40, 0.4);
  const Answer sparse =
      solve(grid, {{"method", "interior"}, {"algebra", "sparse"}, {"max_iterations", "50"}});
  const Answer pivoted = solve(grid, {{"method", "interior"}, {"algebra", "dense"}});
  ASSERT_EQ(sparse.status, CORDON_CONVERGED) << sparse.why();
  EXPECT_NEAR(sparse.real("objective"), pivoted.real("objective"), 1e-3);
}

TEST(PowerGrid, AWarmStartFollowsAChangeOfLoadInFewSteps) {
  ElementModel grid = power_grid(80, 0.4);
  const Answer cold = solve(grid);
  ElementModel changed = power_grid(80, 0.404);
  Client client(std::ssize(cold.x));
  changed.pose_as_constrained(client);
  must(cordon_problem_set_warm_start(client.handle(), cold.result.get()));
  const Answer warm = client.solve(cold.x);
  ASSERT_EQ(warm.status, CORDON_CONVERGED) << warm.why();
  EXPECT_LE(2 * warm.count("iterations"), cold.count("iterations"));
}

// The generators can give 0.75 for each bus.
TEST(PowerGrid, MoreLoadThanPowerIsInfeasible) {
  ElementModel grid = power_grid(20, 1);
  const Answer answer = solve(grid, {{"method", "interior"}});
  EXPECT_EQ(answer.status, CORDON_INFEASIBLE) << answer.why();
  EXPECT_LT(answer.count("iterations"), 220);
}

// Maurer and Mittelmann's clamped beam, whose Hessian is indefinite until it has buckled.
TEST(Trajectory, ABeamBucklesInFewStepsWhateverItsMesh) {
  for (const Index cells : {50, 200}) {
    const double h = 1 / static_cast<double>(cells);
    ElementModel beam;
    for (Index k = 0; k <= cells; ++k) {
      const double room = k == 0 || k == cells ? 0 : 1;
      const double start = room * 0.05 * std::cos(static_cast<double>(k) * h);
      const Index angle = beam.add_variable(start, -room, room);
      const Index height = beam.add_variable(start, -0.05 * room, 0.05 * room);
      const Index bend = beam.add_variable(0);
      beam.add(kCost, {angle, bend},
               [=](const Jets& v) { return h * (1 + room) / 2 * (square(v[1]) + 350 * cos(v[0])); });
      if (k == 0) continue;
      beam.add(beam.add_row(), {height, height - 3, angle, angle - 3},
               [=](const Jets& v) { return v[0] - v[1] - h / 2 * (sin(v[2]) + sin(v[3])); });
      beam.add(beam.add_row(), {angle, angle - 3, bend, bend - 3},
               [=](const Jets& v) { return v[0] - v[1] - h / 2 * (v[2] + v[3]); });
    }
    const Answer answer = solve(beam);
    ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
    EXPECT_LT(answer.real("objective"), 349);  // the straight beam has 350
    EXPECT_LT(answer.count("iterations"), 80);
  }
}

// The hang glider of Bulirsch, Nerz, Pesch and von Stryk (1993), from the start of COPS, far from its
// dynamics. Its positions move by hundreds, and only its lift and speeds have curvature.
TEST(Trajectory, AGliderFindsItsUpdraughtFromAFarStart) {
  constexpr Index kCells = 100;
  ElementModel glider;
  const Index time = glider.add_variable(1, 0);
  const auto rate = [](Index state, const Jet& x, const Jet& vx, const Jet& vy, const Jet& lift) {
    if (state < 2) return state == 0 ? vx : vy;
    const Jet r = square(x / 100 - 2.5);
    const Jet w = vy - 2.5 * (1 - r) * exp(-r);
    const Jet force = 0.0791 * sqrt(square(vx) + square(w));
    const Jet drag = 0.034 + 0.069662 * square(lift);
    return state == 2 ? -force * (lift * w + drag * vx) : force * (lift * vx - drag * w) - 9.81;
  };
  Index x = 0;
  for (Index k = 0; k <= kCells; ++k) {
    const double t = static_cast<double>(k) / kCells;
    const auto add_state = [&](double start, bool is_fixed, double least) {
      return is_fixed ? glider.add_variable(start, start, start) : glider.add_variable(start, least);
    };
    const bool is_end = k == 0 || k == kCells;
    x = add_state(13.23 * t, k == 0, 0);
    add_state(1000 - 100 * t, is_end, -kInfinity);
    add_state(13.23, is_end, 0);
    add_state(-1.288, is_end, -kInfinity);
    glider.add_variable(0.7, 0, 1.4);
    for (Index state = 0; state < 4 && k > 0; ++state) {
      const Index row = glider.add_row();
      glider.add(row, {x + state, x + state - 5}, [](const Jets& v) { return v[0] - v[1]; });
      for (const Index node : {x - 5, x}) {
        glider.add(row, {time, node, node + 2, node + 3, node + 4},
                   [=](const Jets& v) { return -0.5 / kCells * v[0] * rate(state, v[1], v[2], v[3], v[4]); });
      }
    }
  }
  glider.add(kCost, {x}, [](const Jets& v) { return -v[0]; });
  const Answer answer = solve(glider, {{"max_iterations", "300"}});
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_NEAR(answer.real("objective"), -1250, 10);  // the range tends to 1248
}

// The nearest sequence to some data whose differences of this order are not negative (Li and Swetits 1993).
Answer fit_with_signed_differences(Index n, const Vector& stencil) {
  Client::Pattern diagonal;
  Client::Pattern band;
  Vector data;
  Vector entries;
  const Index rows = n + 1 - std::ssize(stencil);
  for (Index j = 0; j < n; ++j) {
    data.push_back(std::sqrt(static_cast<double>(j) / static_cast<double>(n)) + 0.1 * std::sin(j));
    diagonal.rows.push_back(j), diagonal.cols.push_back(j);
    for (Index k = 0; k < std::ssize(stencil) && j < rows; ++k)
      band.rows.push_back(j), band.cols.push_back(j + k), entries.push_back(stencil[k]);
  }
  Client client(n);
  client.objective([&](View x) { return dot(x, x) / 2 - dot(x, data); });
  client.gradient([&](View x, Span g) { combine(g, 1, x, -1, data); });
  client.hessian([](View, Span h) { fill(h, 1); }, &diagonal);
  must(cordon_problem_set_linear_constraints(client.handle(), rows, Vector(rows).data(), nullptr,
                                             CORDON_COORDINATE, std::ssize(entries), band.rows.data(),
                                             band.cols.data(), entries.data()));
  return client.solve(Vector(n));
}

TEST(IllConditionedRows, SecondDifferencesAreMetExactly) {
  const Answer answer = fit_with_signed_differences(3000, {1, -2, 1});
  ASSERT_EQ(answer.status, CORDON_CONVERGED) << answer.why();
  EXPECT_LT(answer.real("violation"), 1e-11);
  EXPECT_LT(answer.count("iterations"), 50);
}

// Their condition is beyond the doubles, so the least cost cannot be certified.
TEST(IllConditionedRows, FourthDifferencesEndSoonAtAStationaryPointWithinTheTolerance) {
  const Answer answer = fit_with_signed_differences(3000, {1, -4, 6, -4, 1});
  EXPECT_TRUE(answer.status == CORDON_STALLED || answer.status == CORDON_CONVERGED) << answer.why();
  EXPECT_LT(answer.real("violation"), 1e-8);
  EXPECT_LT(answer.real("stationarity"), 1e-7);
  EXPECT_LT(answer.count("iterations"), 120);
}

}  // namespace
}  // namespace cordon::test
