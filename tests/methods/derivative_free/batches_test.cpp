#include <set>

#include "black_boxes.hpp"
#include "cordon/cordon.h"

namespace cordon::test {
namespace {

// A scaled and weighted problem with every kind of function, of which one point in ten fails. It logs the
// points that it is asked for, and evaluates batches backwards.
class Simulation {
 public:
  static constexpr Index n = 5;

  Simulation() {
    client.objective([this](View x) { return evaluate(x, nullptr, nullptr); })
        .residuals(2, valley_residuals)
        .constraints({-kInfinity}, {3}, [](View x, Span c) { c[0] = dot(x, x); })
        .bounds(Vector(n, -2), Vector(n, 2));
    must(cordon_problem_set_scales(client.handle(), Vector{1, 2, 0.5, 1, 1}.data()));
    must(cordon_problem_set_residual_weights(client.handle(), Vector{0.3, 3}.data()));
  }

  void use_batches() { must(cordon_problem_set_batch(client.handle(), run_batch, this)); }

  Answer solve(const Settings& settings = {}, const Vector& start = Vector(n, 0.25)) {
    x_log = f_log = r_log = c_log = {};
    batch_sizes.clear();
    return client.solve(start, settings);
  }

  Index points() const { return std::ssize(f_log); }

  void hand_in_log() {
    must(cordon_problem_set_known_points(client.handle(), points(), x_log.data(), f_log.data(), 2,
                                         r_log.data(), 1, c_log.data()));
  }

  std::set<Vector> logged_points() const {
    std::set<Vector> logged;
    for (Index k = 0; k < points(); ++k) logged.emplace(&x_log[k * n], &x_log[k * n] + n);
    return logged;
  }

  Client client{n};
  Vector x_log, f_log, r_log, c_log;
  Indices batch_sizes;
  std::function<int(std::span<int> codes)> finish_batch;

 private:
  double evaluate(View x, double* r, double* c) {
    const bool fails = x[0] != 0.25 && jitter(x) > 0.8;
    x_log.insert(x_log.end(), x.begin(), x.end());
    r_log.resize(r_log.size() + 2);
    valley_residuals(x, Span(r_log).last(2));
    c_log.push_back(dot(x, x));
    if (r != nullptr) copy(View(r_log).last(2), {r, 2});
    if (c != nullptr) *c = c_log.back();
    return f_log.emplace_back(fails ? kNaN : valley(x));
  }

  static int run_batch(Index /*n*/, Index count, const double* x, double* f, Index /*residual_count*/,
                       double* r, Index /*constraint_count*/, double* c, int* codes, void* user) {
    Simulation& self = *static_cast<Simulation*>(user);
    self.batch_sizes.push_back(count);
    for (Index k = count - 1; k >= 0; --k) {
      const double value = self.evaluate({x + k * n, n}, r + 2 * k, c + k);
      f[k] = std::isnan(value) ? -1e9 : value;  // to be ignored
      if (std::isnan(value)) codes[k] = CORDON_UNDEFINED;
    }
    return self.finish_batch ? self.finish_batch(std::span(codes, count)) : CORDON_OK;
  }
};

TEST(Batches, ChangeNoResult) {
  for (const Settings& settings :
       {Settings{}, Settings{{"differences", "central"}}, Settings{{"parallel_repairs", "3"}}}) {
    Simulation simulation;
    const Answer serial = simulation.solve(settings);
    simulation.use_batches();
    const Answer together = simulation.solve(settings);
    EXPECT_EQ(together.x, serial.x);
    EXPECT_EQ(together.status, serial.status);
    EXPECT_EQ(together.count("iterations"), serial.count("iterations"));
    EXPECT_EQ(together.count("evaluations"), simulation.points());
    EXPECT_EQ(std::ranges::max(simulation.batch_sizes), 2 * Simulation::n);
  }
}

TEST(Batches, HoldRepairsOfTheGeometryWhenAsked) {
  Simulation simulation;
  simulation.use_batches();
  const auto triples = [&](const char* repairs) {
    simulation.solve({{"parallel_repairs", repairs}, {"hand_over", "false"}});
    return std::count(simulation.batch_sizes.begin() + 2, simulation.batch_sizes.end(), 3);
  };
  EXPECT_EQ(triples("1"), 0);
  EXPECT_GT(triples("3"), 0);
}

TEST(Batches, AreCutAtTheLimit) {
  Simulation serial;
  Simulation together;
  together.use_batches();
  for (Index limit = 1; limit < 9; ++limit) {
    const Settings settings{{"max_evaluations", std::to_string(limit)}};
    const Answer answer = together.solve(settings);
    EXPECT_EQ(answer.status, CORDON_EVALUATION_LIMIT);
    EXPECT_EQ(together.points(), limit);
    EXPECT_EQ(answer.x, serial.solve(settings).x);
  }
}

TEST(Batches, StopAndFailByTheirCodes) {
  Simulation simulation;
  const double at_start = simulation.solve({{"max_evaluations", "1"}}).real("objective");
  simulation.use_batches();
  simulation.finish_batch = [](std::span<int> codes) { return codes.back() = CORDON_STOP, CORDON_OK; };
  const Answer stopped = simulation.solve({{"initial_radius", "0.1"}});
  EXPECT_EQ(stopped.status, CORDON_STOPPED);
  EXPECT_LT(stopped.real("objective"), at_start);  // the other points count

  simulation.finish_batch = [](std::span<int>) { return CORDON_STOP; };
  EXPECT_EQ(simulation.solve().real("objective"), at_start);

  simulation.finish_batch = [](std::span<int> codes) { return codes[1] = 42, CORDON_OK; };
  const Answer broken = simulation.solve();
  EXPECT_ERROR(broken.status, CORDON_ERROR_CALLBACK, "the batch callback returned 42");
  EXPECT_EQ(broken.x, Vector(Simulation::n, 0.25));
}

TEST(Resuming, AKilledRunGoesOnAsIfItHadNotBeen) {
  for (const Settings& settings : {Settings{}, Settings{{"differences", "forward"}}}) {
    for (const Index killed_at : {3, 20, 55}) {
      Simulation simulation;
      simulation.use_batches();
      const Answer whole = simulation.solve(settings);
      Settings short_of_time = settings;
      short_of_time["max_evaluations"] = std::to_string(killed_at);
      simulation.solve(short_of_time);
      const std::set<Vector> paid = simulation.logged_points();
      simulation.hand_in_log();
      const Answer resumed = simulation.solve(settings);
      EXPECT_EQ(resumed.x, whole.x);
      EXPECT_LE(resumed.count("evaluations"), whole.count("evaluations") - killed_at);
      for (const Vector& x : simulation.logged_points()) EXPECT_FALSE(paid.contains(x));
    }
  }
}

TEST(Resuming, FromAnotherStartBuildsOnTheKnownPoints) {
  Simulation simulation;
  const Vector elsewhere{0.25, -1, 1, -1, 1};
  const Settings few{{"max_evaluations", "15"}};
  const Answer first = simulation.solve({{"max_evaluations", "50"}});
  simulation.hand_in_log();
  const Answer second = simulation.solve(few, elsewhere);
  EXPECT_LT(second.real("objective"), first.real("objective"));
  EXPECT_GT(second.count("iterations"), 0);
}

TEST(Resuming, BadPointsAreRefusedByName) {
  Client client(2);
  cordon_problem* problem = client.handle();
  const Vector x{1, 1};
  const Vector values{0, 0};
  const auto set = [&](Index count, const Vector& at, const double* f, Index m, const double* r) {
    return cordon_problem_set_known_points(problem, count, at.data(), f, m, r, 0, nullptr);
  };
  EXPECT_ERROR(set(1, x, values.data(), 0, nullptr), CORDON_ERROR_ARGUMENT, "set the functions first");
  client.residuals(2, valley_residuals);
  EXPECT_ERROR(set(-1, x, nullptr, 2, values.data()), CORDON_ERROR_ARGUMENT, "count");
  EXPECT_ERROR(set(1, {1, kNaN}, nullptr, 2, values.data()), CORDON_ERROR_ARGUMENT, "x[1]");
  EXPECT_ERROR(set(1, x, nullptr, 1, values.data()), CORDON_ERROR_ARGUMENT, "residual_count = 1");
  EXPECT_ERROR(set(1, x, nullptr, 2, nullptr), CORDON_ERROR_ARGUMENT, "residuals is null");
  must(set(1, x, nullptr, 2, values.data()));

  // The known point is the best there is, but lies outside.
  client.bounds({-1, -1}, {0.5, 0.5});
  expect_converged_at(client.solve({0, 0}), {0.5, 0.25});
  client.objective(valley);
  EXPECT_ERROR(client.solve({0, 0}).status, CORDON_ERROR_ARGUMENT, "set them again");
  must(set(0, {}, nullptr, 0, nullptr));
  EXPECT_GE(client.solve({0, 0}).status, 0);
}

}  // namespace
}  // namespace cordon::test
