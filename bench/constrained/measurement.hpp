#pragma once

#include <functional>

#include "nlp/posed_model.hpp"

namespace cordon::bench {

struct Run {
  nlp::Reals x;
  bool claims_success = false;
  std::int64_t iterations = 0;
};

struct Solver {
  const char* name;
  Run (*solve)(nlp::SparseModel& model, double seconds);
};

Run solve_by_cordon(nlp::SparseModel& model, double seconds);
Run solve_by_ipopt(nlp::SparseModel& model, double seconds);

// The objective and the violation are worked out here, not asked of the solver.
struct Measurement {
  bool has_run = false;
  bool claims_success = false;
  std::int64_t iterations = 0;
  std::int64_t points = 0;
  double objective = 0;
  double violation = 0;
  double seconds = 0;      // set-up and callbacks included
  double own_seconds = 0;  // without the callbacks
  double megabytes = 0;    // by which the solve raised the peak of resident memory
};

using ModelMaker = std::function<std::unique_ptr<nlp::SparseModel>()>;

// Makes and solves the model in a process of its own, so that peaks are its own, and a crash ends only that.
Measurement measure(const Solver& solver, const ModelMaker& make_model, double seconds);

}  // namespace cordon::bench
