#include "constrained/oscillator.hpp"

#include <algorithm>
#include <cmath>

namespace cordon::bench {
namespace {

using std::int64_t;

constexpr double kHorizon = 10;
constexpr double kLeastVelocity = -0.4;
constexpr double kLargestForce = 1;
constexpr double kBudget = 0.5;

// Step k owns the variables p, v and u, in that order.
constexpr int64_t kPerStep = 3;
constexpr int64_t position(int64_t k) { return kPerStep * k; }
constexpr int64_t velocity(int64_t k) { return kPerStep * k + 1; }
constexpr int64_t force(int64_t k) { return kPerStep * k + 2; }

class Oscillator final : public nlp::SparseModel {
 public:
  Oscillator(int64_t variables, bool has_dense_row)
      : steps_(variables / kPerStep - 1), h_(kHorizon / steps_) {
    set_bounds();
    nonlinear_row_count = steps_;
    for (int64_t k = 0; k < steps_; ++k)
      add_row({{position(k), 0}, {velocity(k), 0}, {force(k), -h_}, {velocity(k + 1), 1}}, 0, 0);
    for (int64_t k = 0; k < steps_; ++k)
      add_row({{position(k), -1}, {velocity(k), -h_}, {position(k + 1), 1}}, 0, 0);
    if (has_dense_row) {
      Entries budget;
      for (int64_t k = 0; k < steps_; ++k) budget.emplace_back(force(k), h_);
      add_row(budget, -HUGE_VAL, kBudget);
    }
    for (int64_t j = 0; j < variable_count(); ++j) hessian_pattern.add(j, j);
    for (int64_t k = 0; k < steps_; ++k) hessian_pattern.add(velocity(k), position(k));
  }

  bool objective(const double* x, double* value) override {
    *value = 0;
    for (int64_t j = 0; j < variable_count(); ++j) *value += h_ * x[j] * x[j];
    return true;
  }

  bool gradient(const double* x, double* out) override {
    for (int64_t j = 0; j < variable_count(); ++j) out[j] = 2 * h_ * x[j];
    return true;
  }

  bool rows(const double* x, std::span<double> out) override {
    std::ranges::fill(out, 0);
    const Pattern& pattern = jacobian_pattern;
    for (int64_t e = 0; e < pattern.size() && pattern.rows[e] < std::ssize(out); ++e)
      out[pattern.rows[e]] += linear_coefficients[e] * x[pattern.cols[e]];
    for (int64_t k = 0; k < steps_; ++k) {
      const double p = x[position(k)];
      const double v = x[velocity(k)];
      out[k] -= v + h_ * ((1 - p * p) * v - p);
    }
    return true;
  }

  bool jacobian(const double* x, std::span<double> out) override {
    constexpr int64_t kEntriesPerRow = 4;
    std::copy_n(linear_coefficients.begin(), out.size(), out.begin());
    for (int64_t k = 0; k < steps_; ++k) {
      const double p = x[position(k)];
      out[kEntriesPerRow * k] = h_ * (2 * p * x[velocity(k)] + 1);
      out[kEntriesPerRow * k + 1] = -1 - h_ * (1 - p * p);
    }
    return true;
  }

  bool hessian(const double* x, double objective_weight, std::span<const double> multipliers,
               double* out) override {
    std::fill_n(out, variable_count(), 2 * h_ * objective_weight);
    for (int64_t k = 0; k < steps_; ++k) {
      out[position(k)] += 2 * h_ * multipliers[k] * x[velocity(k)];
      out[variable_count() + k] = 2 * h_ * multipliers[k] * x[position(k)];
    }
    return true;
  }

 private:
  using Pattern = nlp::Pattern;
  using Entries = std::vector<std::pair<int64_t, double>>;

  void set_bounds() {
    start.assign(kPerStep * (steps_ + 1), 0);
    for (int64_t k = 0; k <= steps_; ++k) {
      lower.insert(lower.end(), {-HUGE_VAL, kLeastVelocity, -kLargestForce});
      upper.insert(upper.end(), {HUGE_VAL, HUGE_VAL, kLargestForce});
    }
    start[position(0)] = lower[position(0)] = upper[position(0)] = 1;
    lower[velocity(0)] = upper[velocity(0)] = 0;
  }

  void add_row(const Entries& entries, double least, double most) {
    for (const auto& [column, coefficient] : entries) {
      jacobian_pattern.add(row_count(), column);
      linear_coefficients.push_back(coefficient);
    }
    row_lower.push_back(least);
    row_upper.push_back(most);
  }

  int64_t steps_;
  double h_;
};

}  // namespace

std::unique_ptr<nlp::SparseModel> make_oscillator(int64_t variables, bool has_dense_row) {
  return std::make_unique<Oscillator>(variables, has_dense_row);
}

}  // namespace cordon::bench
