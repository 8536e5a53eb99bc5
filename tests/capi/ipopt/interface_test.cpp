// Ipopt's C interface, on problem 71 of Hock and Schittkowski (1981).
#include <IpStdCInterface.h>
#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace {

using Four = std::array<double, 4>;
using Two = std::array<double, 2>;

constexpr Four kSolution{1, 4.74299963, 3.82114998, 1.37940829};
constexpr Two kRowMultipliers{-0.55229366, 0.16146856};
constexpr double kFirstBoundMultiplier = 1.08787121;

// Like many programs, it works out what its functions share only when it is told that x is new.
class Program {
 public:
  explicit Program(int first_index = 0, Eval_H_CB second_derivatives = hessian) : first_index_(first_index) {
    Four lower{1, 1, 1, 1};
    Four upper{5, 5, 5, 5};
    Two row_lower{25, 40};
    Two row_upper{2e19, 40};
    problem_.reset(CreateIpoptProblem(4, lower.data(), upper.data(), 2, row_lower.data(), row_upper.data(), 8,
                                      10, first_index, cost, rows, gradient, jacobian, second_derivatives));
    set("print_level", "0");
  }

  IpoptProblem problem() const { return problem_.get(); }
  bool set(std::string name, std::string value) const {
    return AddIpoptStrOption(problem(), name.data(), value.data());
  }
  ApplicationReturnStatus solve() {
    SetIntermediateCallback(problem(), intermediate);
    return IpoptSolve(problem(), x.data(), g.data(), &f, lambda.data(), z_lower.data(), z_upper.data(), this);
  }
  void expect_solution() {
    ASSERT_EQ(solve(), Solve_Succeeded);
    EXPECT_NEAR(f, 17.0140173, 1e-6);
    for (int j = 0; j < 4; ++j) {
      EXPECT_NEAR(x.at(j), kSolution.at(j), 1e-6);
      EXPECT_NEAR(z_lower.at(j), j == 0 ? kFirstBoundMultiplier : 0, 1e-6);
      EXPECT_NEAR(z_upper.at(j), 0, 1e-6);
    }
    for (int i = 0; i < 2; ++i) EXPECT_NEAR(lambda.at(i), kRowMultipliers.at(i), 1e-6);
    EXPECT_NEAR(g[0], 25, 1e-6);
  }

  Four x{1, 5, 5, 1};
  Two g{};
  double f = 0;
  Two lambda{};
  Four z_lower{};
  Four z_upper{};
  int iterations = -1;
  int hessians = 0;
  int needless_news = 0;
  bool is_defined = true;
  std::function<bool(double objective)> watch = [](double) { return true; };

 private:
  static const Four& at(const double* x, bool new_x, void* user) {
    Program& self = *static_cast<Program*>(user);
    const Four given{x[0], x[1], x[2], x[3]};
    self.needless_news += new_x && given == self.cached_ ? 1 : 0;
    if (new_x) self.cached_ = given;
    return self.cached_;
  }
  static double product_without(const Four& v, int j, int k) {
    double product = 1;
    for (int i = 0; i < 4; ++i) product *= i == j || i == k ? 1 : v.at(i);
    return product;
  }
  static bool cost(int, double* x, bool new_x, double* f, void* user) {
    const Four& v = at(x, new_x, user);
    *f = v[0] * v[3] * (v[0] + v[1] + v[2]) + v[2];
    return static_cast<Program*>(user)->is_defined;
  }
  static bool gradient(int, double* x, bool new_x, double* out, void* user) {
    const Four& v = at(x, new_x, user);
    out[0] = v[3] * (2 * v[0] + v[1] + v[2]);
    out[1] = v[0] * v[3];
    out[2] = v[0] * v[3] + 1;
    out[3] = v[0] * (v[0] + v[1] + v[2]);
    return true;
  }
  static bool rows(int, double* x, bool new_x, int, double* g, void* user) {
    const Four& v = at(x, new_x, user);
    g[0] = product_without(v, -1, -1);
    g[1] = v[0] * v[0] + v[1] * v[1] + v[2] * v[2] + v[3] * v[3];
    return true;
  }
  // By columns.
  static bool jacobian(int, double* x, bool new_x, int, int count, int* rows, int* cols, double* out,
                       void* user) {
    const int first = static_cast<Program*>(user)->first_index_;
    for (int k = 0; k < count && out == nullptr; ++k) rows[k] = first + k % 2, cols[k] = first + k / 2;
    if (out == nullptr) return true;
    const Four& v = at(x, new_x, user);
    for (int k = 0; k < count; ++k) out[k] = k % 2 == 0 ? product_without(v, k / 2, -1) : 2 * v.at(k / 2);
    return true;
  }
  // From both triangles.
  static bool hessian(int, double* x, bool new_x, double weight, int, double* y, bool, int, int* rows,
                      int* cols, double* out, void* user) {
    Program& self = *static_cast<Program*>(user);
    const Four v = out != nullptr ? at(x, new_x, user) : Four{};
    const std::array<double, 10> of_cost{2 * v[3], v[3], 0, v[3], 0, 0, 2 * v[0] + v[1] + v[2],
                                         v[0],     v[0], 0};
    for (int i = 0, k = 0; i < 4; ++i) {
      for (int j = 0; j <= i; ++j, ++k) {
        if (out != nullptr)
          out[k] = weight * of_cost.at(k) + (i == j ? 2 * y[1] : y[0] * product_without(v, i, j));
        if (out == nullptr)
          rows[k] = self.first_index_ + (k % 2 == 0 ? i : j),
          cols[k] = self.first_index_ + (k % 2 == 0 ? j : i);
      }
    }
    ++self.hessians;
    return true;
  }
  static bool intermediate(int, int iteration, double objective, double, double, double, double, double,
                           double, double, int, void* user) {
    Program& self = *static_cast<Program*>(user);
    EXPECT_EQ(iteration, iteration == 0 ? 0 : self.iterations + 1);
    self.iterations = iteration;
    return self.watch(objective);
  }

  int first_index_;
  Four cached_{};
  std::unique_ptr<IpoptProblemInfo, decltype(&FreeIpoptProblem)> problem_{nullptr, FreeIpoptProblem};
};

TEST(IpoptInterface, GivesIpoptsAnswerInEitherStyleOfIndices) {
  for (const int first_index : {0, 1}) {
    Program program(first_index);
    program.expect_solution();
    EXPECT_GT(program.hessians, 1);
    EXPECT_EQ(program.needless_news, 0);
  }
}

TEST(IpoptInterface, DoesWithoutAHessian) {
  Program approximating;
  approximating.set("hessian_approximation", "limited-memory");
  approximating.expect_solution();
  EXPECT_EQ(approximating.hessians, 0);
  Program(0, nullptr).expect_solution();
}

TEST(IpoptInterface, ScalingShowsInTheScaledIterateAndNotInTheAnswer) {
  Program program;
  Four x_factors{2, 0.5, 10, 1};
  Two g_factors{0.01, 30};
  ASSERT_TRUE(SetIpoptProblemScaling(program.problem(), 7, x_factors.data(), g_factors.data()));
  Four scaled{};
  Two lambda{};
  Four slopes{1};
  program.watch = [&](double) {
    return GetIpoptCurrentIterate(program.problem(), true, 4, scaled.data(), nullptr, nullptr, 2, nullptr,
                                  lambda.data()) &&
           GetIpoptCurrentViolations(program.problem(), false, 4, nullptr, nullptr, nullptr, nullptr,
                                     slopes.data(), 2, nullptr, nullptr);
  };
  program.expect_solution();
  EXPECT_NEAR(scaled[2], 10 * kSolution[2], 1e-5);
  EXPECT_NEAR(lambda[1], kRowMultipliers[1] * 7 / 30, 1e-6);
  for (const double slope : slopes) EXPECT_NEAR(slope, 0, 1e-6);
  EXPECT_FALSE(program.watch(0));
}

TEST(IpoptInterface, StartsWarmFromItsOwnAnswer) {
  Program program;
  program.set("method", "interior");
  program.expect_solution();
  const int cold = program.iterations;
  program.set("warm_start_init_point", "yes");
  program.expect_solution();
  EXPECT_LE(3 * program.iterations, cold);
}

TEST(IpoptInterface, ReturnsIpoptsCodes) {
  const auto ending_with = [](const char* name, const char* value) {
    Program program;
    EXPECT_TRUE(program.set(name, value));
    return program.solve();
  };
  EXPECT_EQ(ending_with("max_iter", "1"), Maximum_Iterations_Exceeded);
  EXPECT_EQ(ending_with("max_cpu_time", "1e-12"), Maximum_CpuTime_Exceeded);
  EXPECT_EQ(ending_with("max_wall_time", "1e-12"), Maximum_WallTime_Exceeded);
  EXPECT_EQ(ending_with("method", "dogleg"), Invalid_Option);
  Program stopped;
  stopped.watch = [&](double) { return stopped.iterations < 2; };
  EXPECT_EQ(stopped.solve(), User_Requested_Stop);
  EXPECT_EQ(stopped.iterations, 2);
}

TEST(IpoptInterface, BadInputChangesNothing) {
  Program program;
  const Four start = program.x;
  EXPECT_FALSE(program.set("no_such_option", "1"));
  EXPECT_FALSE(program.set("tol", "small"));
  EXPECT_EQ(Program(2).problem(), nullptr);
  program.is_defined = false;
  EXPECT_EQ(program.solve(), Invalid_Number_Detected);
  Two negative{1, -1};
  SetIpoptProblemScaling(program.problem(), 1, nullptr, negative.data());
  EXPECT_EQ(program.solve(), Invalid_Problem_Definition);
  EXPECT_EQ(program.x, start);
}

}  // namespace
