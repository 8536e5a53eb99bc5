#pragma once

#include <algorithm>

#include "nlp/posed_model.hpp"
#include "support/measure.hpp"

namespace cordon::bench {

// Another model, with the time that it takes and the points at which it is asked for values.
class WatchedModel final : public nlp::SparseModel {
 public:
  explicit WatchedModel(nlp::SparseModel& model) : SparseModel(model), model_(model) {}

  bool objective(const double* x, double* value) override {
    return timed([&] { return visit(x), model_.objective(x, value); });
  }
  bool gradient(const double* x, double* out) override {
    return timed([&] { return model_.gradient(x, out); });
  }
  bool rows(const double* x, std::span<double> out) override {
    return timed([&] { return visit(x), model_.rows(x, out); });
  }
  bool jacobian(const double* x, std::span<double> out) override {
    return timed([&] { return model_.jacobian(x, out); });
  }
  bool hessian(const double* x, double objective_weight, std::span<const double> multipliers,
               double* out) override {
    return timed([&] { return model_.hessian(x, objective_weight, multipliers, out); });
  }

  double seconds() const { return seconds_; }
  std::int64_t points() const { return points_; }

 private:
  template <class Call>
  bool timed(Call call) {
    bool has_value = false;
    seconds_ += seconds_of([&] { has_value = call(); });
    return has_value;
  }
  void visit(const double* x) {
    if (points_ > 0 && std::equal(last_.begin(), last_.end(), x)) return;
    last_.assign(x, x + variable_count());
    ++points_;
  }

  nlp::SparseModel& model_;
  nlp::Reals last_;
  double seconds_ = 0;
  std::int64_t points_ = 0;
};

}  // namespace cordon::bench
