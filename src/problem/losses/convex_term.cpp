#include "problem/losses/convex_term.hpp"

#include <numeric>

#include "problem/evaluator.hpp"

namespace cordon {
namespace {

class SumOfNorms final : public ConvexTerm {
 public:
  SumOfNorms(View weights, std::span<const Index> labels) : members_(weights.size()) {
    const auto label = [&](Index j) { return labels.empty() ? j : labels[j]; };
    std::iota(members_.begin(), members_.end(), 0);
    std::ranges::sort(members_, {}, [&](Index j) { return std::pair(label(j), j); });
    for (Index k = 0; k < std::ssize(members_); ++k) {
      const Index j = members_[k];
      if (weights[j] < 0) fail(Fault::argument, "weights[", j, "] = ", weights[j], " is negative");
      if (k == 0 || label(j) != label(members_[k - 1])) {
        starts_.push_back(k);
        weights_.push_back(weights[j]);
      } else if (weights[j] != weights_.back()) {
        fail(Fault::argument, "weights[", j, "] = ", weights[j], " differs from the ", weights_.back(),
             " of another variable in the set ", label(j));
      }
    }
    starts_.push_back(std::ssize(members_));
  }

  double value(View x) const override {
    double sum = 0;
    for_each_set([&](Set set, double weight) { sum += weight * length(set, x); });
    return sum;
  }

  bool prox(View u, double step, Span z) const override {
    for_each_set([&](Set set, double weight) {
      const double size = length(set, u);
      for (const Index j : set) z[j] = size > step * weight ? u[j] - step * weight * (u[j] / size) : 0;
    });
    return true;
  }

  // From z alone where that is possible, since u - z loses the digits of a short step.
  void subgradient(View u, double step, View z, Span out) const override {
    for_each_set([&](Set set, double weight) {
      const double size = length(set, z);
      for (const Index j : set)
        out[j] = size > 0 ? weight * (z[j] / size) : std::clamp(u[j] / step, -weight, weight);
    });
  }

  // Along u the map has the slope 1, and across it |z| / |u|.
  void differentiate(View u, double /*step*/, View z, View v, Span out) const override {
    for_each_set([&](Set set, double weight) {
      const double size = length(set, z);
      if (size == 0 || set.size() == 1) {
        for (const Index j : set) out[j] = size > 0 || weight == 0 ? v[j] : 0;
        return;
      }
      const double across = size / length(set, u);
      double along = 0;
      for (const Index j : set) along += z[j] / size * v[j];
      for (const Index j : set) out[j] = across * v[j] + (1 - across) * along * z[j] / size;
    });
  }

  bool is_separable() const override { return weights_.size() == members_.size(); }

 private:
  using Set = std::span<const Index>;

  template <class Visit>
  void for_each_set(Visit visit) const {
    for (std::size_t k = 0; k < weights_.size(); ++k)
      visit(Set(members_).subspan(starts_[k], starts_[k + 1] - starts_[k]), weights_[k]);
  }

  static double length(Set set, View x) {
    if (set.size() == 1) return std::abs(x[set[0]]);
    double squares = 0;
    for (const Index j : set) squares += square(x[j]);
    return std::sqrt(squares);
  }

  Indices members_;
  Indices starts_;
  Vector weights_;
};

class TermOfCallbacks final : public ConvexTerm {
 public:
  TermOfCallbacks(ArrayFunction value, std::function<int(View, double, Span)> map)
      : value_(std::move(value)), map_(std::move(map)) {}

  double value(View x) const override {
    double value = 0;
    const auto callback = [&] { return value_(x, Span(&value, 1)); };
    return run_callback("proximal term", std::cref(callback)) && std::isfinite(value) ? value : kNaN;
  }

  bool prox(View u, double step, Span z) const override {
    const auto callback = [&] { return map_(u, step, z); };
    fill(z, 0);
    return run_callback("proximal map", std::cref(callback)) && all_finite(z);
  }

  void subgradient(View u, double step, View z, Span out) const override {
    combine(out, 1, u, -1, z);
    scale(out, 1 / step);
  }

  // By a difference. One that crosses a kink only costs the step that it leads to.
  void differentiate(View u, double step, View z, View v, Span out) const override {
    const double spacing = std::sqrt(kEpsilon) * max_norm(u) / max_norm(v);
    if (!std::isnormal(spacing)) return fill(out, 0);
    Vector moved(u.size());
    combine(moved, 1, u, spacing, v);
    if (!prox(moved, step, out)) return fill(out, 0);
    add_scaled(out, -1, z);
    scale(out, 1 / spacing);
  }

  bool is_separable() const override { return false; }

 private:
  ArrayFunction value_;
  std::function<int(View, double, Span)> map_;
};

}  // namespace

std::shared_ptr<const ConvexTerm> make_sum_of_norms(View weights, std::span<const Index> sets) {
  return make_recycled<SumOfNorms>(weights, sets);
}

std::shared_ptr<const ConvexTerm> make_convex_term(ArrayFunction value,
                                                   std::function<int(View, double, Span)> map) {
  return make_recycled<TermOfCallbacks>(std::move(value), std::move(map));
}

}  // namespace cordon
