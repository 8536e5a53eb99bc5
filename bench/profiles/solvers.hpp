// Cordon and its peers behind one signature, on a black box that may be noisy or fail.
#pragma once

#include <algorithm>
#include <map>
#include <random>
#include <stdexcept>

#include "black_boxes.hpp"
#include "cordon/cordon.h"
#ifdef CORDON_BENCH_HAS_NLOPT
#include <nlopt.h>
#endif

namespace cordon::profiles {

struct Trouble {
  double relative_noise = 0;  // its standard deviation
  double failure_rate = 0;    // the start never fails
};

// Keeps the least true value after each evaluation.
class Oracle {
 public:
  Oracle(const BlackBox& box, Trouble trouble, int budget, unsigned seed)
      : box_(box), trouble_(trouble), budget_(budget), random_(seed), x_(box.start) {
    history_.reserve(budget);
  }

  const Numbers& start() const { return box_.start; }
  int budget() const { return budget_; }
  const Numbers& history() const { return history_; }

  // NaN for a failure.
  double evaluate(const double* x) {
    std::copy_n(x, x_.size(), x_.begin());
    const bool fails = !history_.empty() && uniform() < trouble_.failure_rate;
    const double value = fails ? NAN : box_.value(x_);
    history_.push_back(history_.empty() ? value : std::fmin(history_.back(), value));
    const double seen = value * (1 + trouble_.relative_noise * std::numbers::sqrt3 * (2 * uniform() - 1));
    if (std::isfinite(seen)) worst_ = std::max(worst_, seen);
    return seen;
  }

  // NLopt has no code for a failure. The worst value so far upsets its models less than infinity would.
  double evaluate_without_failing(const double* x) {
    const double value = evaluate(x);
    return std::isfinite(value) ? value : worst_;
  }

 private:
  double uniform() { return static_cast<double>(random_()) * 0x1p-32; }

  const BlackBox& box_;
  Trouble trouble_;
  int budget_;
  std::mt19937 random_;
  Numbers x_;
  Numbers history_;
  double worst_ = 0;
};

struct Solver {
  std::string name;
  std::function<void(Oracle&)> run;
};

using OptionTexts = std::map<std::string, std::string>;

inline Solver cordon_solver(const std::string& name, const OptionTexts& settings) {
  const auto objective = [](int64_t, const double* x, double* value, void* oracle) {
    *value = static_cast<Oracle*>(oracle)->evaluate(x);
    return CORDON_OK;
  };
  return {name, [=](Oracle& oracle) {
            Numbers x = oracle.start();
            cordon_problem* problem = nullptr;
            cordon_options* options = nullptr;
            cordon_problem_create(size_of(x), &problem);
            cordon_problem_set_objective(problem, objective, &oracle);
            cordon_options_create(&options);
            int code = cordon_options_set_integer(options, "max_evaluations", oracle.budget());
            for (const auto& [option, value] : settings)
              code = std::min(code, cordon_options_set(options, option.c_str(), value.c_str()));
            if (code == 0) code = cordon_solve(problem, options, x.data(), nullptr);
            cordon_options_destroy(options);
            cordon_problem_destroy(problem);
            if (code < 0) throw std::runtime_error(cordon_last_error());
          }};
}

#ifdef CORDON_BENCH_HAS_NLOPT
inline Solver nlopt_solver(const std::string& name, nlopt_algorithm algorithm) {
  const auto objective = [](unsigned, const double* x, double*, void* oracle) {
    return static_cast<Oracle*>(oracle)->evaluate_without_failing(x);
  };
  return {name, [=](Oracle& oracle) {
            Numbers x = oracle.start();
            double value = 0;
            nlopt_srand(1);
            nlopt_opt solver = nlopt_create(algorithm, x.size());
            nlopt_set_min_objective(solver, objective, &oracle);
            nlopt_set_xtol_rel(solver, 1e-10);
            nlopt_set_maxeval(solver, oracle.budget());
            nlopt_optimize(solver, x.data(), &value);
            nlopt_destroy(solver);
          }};
}

// BOBYQA comes first.
inline std::vector<Solver> peers() {
  return {nlopt_solver("nlopt bobyqa", NLOPT_LN_BOBYQA), nlopt_solver("nlopt newuoa", NLOPT_LN_NEWUOA),
          nlopt_solver("nlopt nelder-mead", NLOPT_LN_NELDERMEAD),
          nlopt_solver("nlopt subplex", NLOPT_LN_SBPLX), nlopt_solver("nlopt praxis", NLOPT_LN_PRAXIS)};
}
#else
inline std::vector<Solver> peers() { return {}; }
#endif

}  // namespace cordon::profiles
