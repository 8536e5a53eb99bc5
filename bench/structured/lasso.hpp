#pragma once

#include <cordon/cordon.hpp>
#include <numeric>
#include <random>

namespace cordon::bench {

// |A x - b|^2 / 2 + weight |x|_1, for a random sparse A with a quarter as many rows as columns. One variable
// in a hundred has made the data, and the weight is a tenth of the least at which zero is the answer.
class Lasso {
 public:
  explicit Lasso(Index n) : n_(n), data_(n / 4) {
    constexpr int kEntriesInColumn = 10;
    std::mt19937_64 engine(1);
    std::normal_distribution<double> normal;
    for (Index j = 0; j < n; ++j) {
      const double truth = j % 100 == 0 ? normal(engine) : 0;
      for (int k = 0; k < kEntriesInColumn; ++k) {
        entries_.push_back({static_cast<Index>(engine() % data_.size()), j, normal(engine)});
        data_[entries_.back().row] += entries_.back().value * truth;
      }
    }
    for (double& datum : data_) datum += 0.01 * normal(engine);
    Vector slopes(n);
    multiply(true, data_, slopes);
    for (const double slope : slopes) weight = std::max(weight, 0.1 * std::abs(slope));
  }

  Problem from_products() const {
    Problem problem(n_);
    problem.set_residuals(std::ssize(data_), [this](View x, Span r) { find_residuals(x, r); })
        .set_residual_jacobian_product(
            [this](View, bool transposed, View v, Span out) { multiply(transposed, v, out); })
        .set_regularizer(Vector(n_, weight));
    return problem;
  }

  // With the fit as the objective, its Hessian as a matrix, and x as the residuals of an l1 loss.
  Problem as_composite() const {
    Indices rows;
    Indices cols;
    Vector gram;
    std::vector<std::vector<Entry>> by_row(data_.size());
    for (const Entry& entry : entries_) by_row[entry.row].push_back(entry);
    for (const Entry& a : entries_) {
      for (const Entry& b : by_row[a.row]) {
        if (a.col >= b.col) rows.push_back(a.col), cols.push_back(b.col), gram.push_back(a.value * b.value);
      }
    }
    std::vector<Index> all(n_);
    std::iota(all.begin(), all.end(), 0);
    Problem problem(n_);
    problem.set_objective_and_gradient([this](View x, Span gradient) { return misfit(x, gradient); })
        .set_hessian(Pattern::coordinate(rows, cols),
                     [gram](View, Span out) { std::ranges::copy(gram, out.begin()); })
        .set_residuals(n_, [](View x, Span r) { std::ranges::copy(x, r.begin()); })
        .set_residual_jacobian(Pattern::coordinate(all, all),
                               [](View, Span out) { std::ranges::fill(out, 1); })
        .set_residual_hessian(Pattern::coordinate({0}, {0}), [](View, View, Span) {})
        .set_loss("l1", weight);
    return problem;
  }

  // The smooth part. Its gradient is added to `gradient`.
  double misfit(View x, Span gradient) const {
    Vector r(data_.size());
    find_residuals(x, r);
    multiply(true, r, gradient);
    return std::inner_product(r.begin(), r.end(), r.begin(), 0.0) / 2;
  }

  double weight = 0;

 private:
  struct Entry {
    Index row;
    Index col;
    double value;
  };

  void multiply(bool transposed, View v, Span out) const {
    for (const auto& [i, j, value] : entries_) out[transposed ? j : i] += value * v[transposed ? i : j];
  }
  void find_residuals(View x, Span r) const {
    std::ranges::transform(data_, r.begin(), std::negate());
    multiply(false, x, r);
  }

  Index n_;
  std::vector<Entry> entries_;
  Vector data_;
};

}  // namespace cordon::bench
