#include "methods/derivative_free/random_directions.hpp"

namespace cordon {

RandomDirections::RandomDirections(const Box& bounds, Index n, Index seed) : bounds_(bounds), engine_(seed) {
  for (Index j = 0; j < n; ++j) {
    if (!bounds.is_fixed(j)) movable_.push_back(j);
  }
}

// The standard fixes the engine's numbers, but not what std::shuffle makes of them.
void RandomDirections::draw(View x, Index most, double radius) {
  for (std::size_t k = movable_.size(); k > 1; --k) std::swap(movable_[k - 1], movable_[engine_() % k]);
  most = std::min(most, movable());
  const double reach = radius * std::sqrt(static_cast<double>(most) / static_cast<double>(movable()));
  starts_.assign(1, 0);
  variables_.clear();
  entries_.clear();
  clear_.clear();
  for (Index k = 0; k < movable(); ++k) {
    const Index j = movable_[k];
    if (std::min(bounds_.room(j, x[j], -1), bounds_.room(j, x[j], 1)) >= reach) {
      clear_.push_back(j);
    } else if (k < most) {
      variables_.push_back(j);
      entries_.push_back(1);
      starts_.push_back(std::ssize(variables_));
    }
  }
  const Index hands = most - size();
  for (Index hand = 0; hand < hands; ++hand) {
    const Index first = hand * std::ssize(clear_) / hands;
    const Index end = (hand + 1) * std::ssize(clear_) / hands;
    const double entry = 1 / std::sqrt(static_cast<double>(end - first));
    for (Index k = first; k < end; ++k) {
      variables_.push_back(clear_[k]);
      entries_.push_back(engine_() % 2 == 0 ? entry : -entry);
    }
    starts_.push_back(std::ssize(variables_));
  }
  find_limits(x);
}

void RandomDirections::find_limits(View x) {
  Vector lower(size(), -kInfinity);
  Vector upper(size(), kInfinity);
  for (Index k = 0; k < size() && bounds_.has_limits(); ++k) {
    for (Index slot = starts_[k]; slot < starts_[k + 1]; ++slot) {
      const Index j = variables_[slot];
      const double entry = entries_[slot];
      lower[k] = std::max(lower[k], -bounds_.room(j, x[j], -entry) / std::abs(entry));
      upper[k] = std::min(upper[k], bounds_.room(j, x[j], entry) / std::abs(entry));
    }
  }
  limits_ = Box(size(), lower.data(), upper.data());
}

}  // namespace cordon
