// Nonlinear predictive control in a closed loop, with disturbances. Each plan starts from the last, moved on
// by a stage, with its multipliers.
#include <cstdio>
#include <numeric>
#include <random>

#include "repeated/cart_pole.hpp"
#include "repeated/repeated.hpp"
#include "support/measure.hpp"

#ifdef CORDON_BENCH_HAS_IPOPT
#include <IpStdCInterface.h>
#include <IpoptConfig.h>
#endif

namespace cordon::bench {
namespace {

constexpr int kSteps = 100;
constexpr int kLoops = 5;
constexpr CartPole::State kFirstState{0.5, 0, 0.4, 0};

// The last stage stays as it is.
void shift(Vector& values, Index by) { std::shift_left(values.begin(), values.end(), by); }

class CordonController {
 public:
  explicit CordonController(CartPole& model)
      : model_(model),
        problem_(model.pose()),
        solver_(problem_, {{"warm_start", true}}),
        bounds_(model.n),
        rows_(model.m) {}

  // Returns the iterations.
  Index plan(Vector& x) {
    solver_.update(problem_.set_bounds(model_.lower, model_.upper));
    const cordon_result* lent = nullptr;
    if (cordon_solver_solve(solver_.handle(), x.data(), &lent) != CORDON_CONVERGED)
      throw std::runtime_error("Cordon found no plan");
    cordon_result_get_array(lent, "bound_multipliers", model_.n, bounds_.data());
    cordon_result_get_array(lent, "constraint_multipliers", model_.m, rows_.data());
    shift(bounds_, CartPole::kStage), shift(rows_, CartPole::kStates);
    problem_.set_multipliers("bound_multipliers", bounds_).set_multipliers("constraint_multipliers", rows_);
    return Findings(lent).iterations();
  }

 private:
  CartPole& model_;
  Problem problem_;
  Solver solver_;
  Vector bounds_;
  Vector rows_;
};

#ifdef CORDON_BENCH_HAS_IPOPT
// Its C interface takes bounds only when a problem is made, which costs as much as some steps. So that is not
// timed.
class IpoptController {
 public:
  explicit IpoptController(CartPole& model)
      : model_(model), lower_(model.n), upper_(model.n), rows_(model.m) {}

  void prepare() {
    Vector zeros(model_.m);
    problem_.reset(CreateIpoptProblem(
        static_cast<int>(model_.n), model_.lower.data(), model_.upper.data(), static_cast<int>(model_.m),
        zeros.data(), zeros.data(), static_cast<int>(model_.jacobian_rows.size()),
        static_cast<int>(model_.hessian_rows.size()), 0, cost, rows, gradient, jacobian, hessian));
    SetIntermediateCallback(problem_.get(), note);
    // Its interface takes texts that it could write to.
    AddIpoptIntOption(problem_.get(), std::string("print_level").data(), 0);
    AddIpoptStrOption(problem_.get(), std::string("sb").data(), std::string("yes").data());
    if (!std::exchange(is_warm_, true)) return;
    AddIpoptStrOption(problem_.get(), std::string("warm_start_init_point").data(), std::string("yes").data());
    for (std::string name : {"mu_init", "warm_start_bound_push", "warm_start_mult_bound_push"})
      AddIpoptNumOption(problem_.get(), name.data(), 1e-6);
  }
  Index plan(Vector& x) {
    if (IpoptSolve(problem_.get(), x.data(), nullptr, nullptr, rows_.data(), lower_.data(), upper_.data(),
                   this) != Solve_Succeeded)
      throw std::runtime_error("Ipopt found no plan");
    shift(lower_, CartPole::kStage), shift(upper_, CartPole::kStage), shift(rows_, CartPole::kStates);
    return iterations_;
  }

 private:
  static CartPole& model(void* user) { return static_cast<IpoptController*>(user)->model_; }
  static Bool write(const std::vector<Index>& rows, const std::vector<Index>& cols, int* to_rows,
                    int* to_cols) {
    return std::ranges::copy(rows, to_rows), std::ranges::copy(cols, to_cols), true;
  }
  // NOLINTBEGIN(readability-named-parameter): Ipopt's callbacks have many that are not needed
  static Bool cost(int, double* x, Bool, double* f, void* user) { return *f = model(user).cost(x), true; }
  static Bool gradient(int, double* x, Bool, double* g, void* user) {
    return model(user).gradient(x, g), true;
  }
  static Bool rows(int, double* x, Bool, int, double* c, void* user) { return model(user).rows(x, c), true; }
  static Bool jacobian(int, double* x, Bool, int, int, int* rows, int* cols, double* values, void* user) {
    if (values == nullptr) return write(model(user).jacobian_rows, model(user).jacobian_cols, rows, cols);
    return model(user).jacobian(x, values), true;
  }
  static Bool hessian(int, double* x, Bool, double weight, int, double* y, Bool, int, int* rows, int* cols,
                      double* values, void* user) {
    if (values == nullptr) return write(model(user).hessian_rows, model(user).hessian_cols, rows, cols);
    return model(user).hessian(x, weight, y, values), true;
  }
  static Bool note(int, int iteration, double, double, double, double, double, double, double, double, int,
                   void* user) {
    return static_cast<IpoptController*>(user)->iterations_ = iteration, true;
  }
  // NOLINTEND(readability-named-parameter)

  CartPole& model_;
  std::unique_ptr<IpoptProblemInfo, decltype(&FreeIpoptProblem)> problem_{nullptr, FreeIpoptProblem};
  Vector lower_;
  Vector upper_;
  Vector rows_;
  Index iterations_ = 0;
  bool is_warm_ = false;
};
#endif

struct Loop {
  Vector seconds = Vector(kSteps, INFINITY);  // the least of each step
  Index iterations = 0;
  double last_angle = 0;

  double mean() const { return std::accumulate(seconds.begin(), seconds.end(), 0.0) / kSteps; }
  double worst() const { return std::ranges::max(seconds); }
};

// The first plan is cold, and does not count.
template <class Controller>
void run_loop(Index stages, Loop& loop) {
  CartPole model(stages);
  Controller controller(model);
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp): the same disturbances on every run
  std::normal_distribution<> gust(0, 0.02 * std::sqrt(model.tick));
  CartPole::State state = kFirstState;
  Vector x(model.n);
  loop.iterations = 0;
  for (int step = -1; step < kSteps; ++step) {
    model.start_at(state);
    if constexpr (requires { controller.prepare(); }) controller.prepare();
    Index iterations = 0;
    const double seconds = seconds_of([&] { iterations = controller.plan(x); });
    if (step >= 0) loop.seconds[step] = std::min(loop.seconds[step], seconds), loop.iterations += iterations;
    state = model.after(x.data());
    state[3] += gust(random);
    shift(x, CartPole::kStage);
  }
  loop.last_angle = state[2];
}

void print(const char* name, const Loop& loop) {
  std::printf("%-24s%12.1f%12.0f%12.0f%14.6f\n", name, static_cast<double>(loop.iterations) / kSteps,
              1e6 * loop.mean(), 1e6 * loop.worst(), loop.last_angle);
}

}  // namespace

void time_predictive_control(int stages) {
  std::printf("Control, %4d variables %12s%12s%12s%14s\n", static_cast<int>(CartPole(stages).n), "iterations",
              "mean us", "worst us", "last angle");
  Loop own;
  [[maybe_unused]] Loop peer;
  for (int round = 0; round < kLoops; ++round) {
    run_loop<CordonController>(stages, own);
#ifdef CORDON_BENCH_HAS_IPOPT
    run_loop<IpoptController>(stages, peer);
#endif
  }
  print("Cordon", own);
#ifdef CORDON_BENCH_HAS_IPOPT
  print("Ipopt " IPOPT_VERSION, peer);
  std::printf("%-36s%12.1f%12.1f\n", "Times faster", peer.mean() / own.mean(), peer.worst() / own.worst());
#endif
}

void time_sensitivities(int stages) {
  CartPole model(stages);
  model.start_at(kFirstState);
  Solver solver(model.pose());
  Vector x(model.n);
  const double solve = least_seconds_of(kLoops, [&] { std::ranges::fill(x, 0), solver.solve_in_place(x); });
  Vector rates;
  const auto differentiate = [&] { rates = solver.forward("parameters", {1}).x(); };
  const double first = seconds_of(differentiate);
  const double further = least_seconds_of(kLoops, differentiate);

  constexpr double kChange = 1e-4;
  model.gravity += kChange;
  const Vector above = solver.solve(x).x();
  model.gravity -= 2 * kChange;
  const Vector below = solver.solve(x).x();
  const Index angle = CartPole::kStage * (stages / 2) + 2;
  std::printf(
      "%d variables: a solve takes %.1f ms, the first sensitivity %.2f ms, and one more %.2f ms, or 1/%.0f "
      "of a solve.\n"
      "The middle angle moves with gravity at %.5f; solves on either side make it %.5f.\n",
      static_cast<int>(model.n), 1e3 * solve, 1e3 * first, 1e3 * further, solve / further, rates[angle],
      (above[angle] - below[angle]) / (2 * kChange));
}

}  // namespace cordon::bench
