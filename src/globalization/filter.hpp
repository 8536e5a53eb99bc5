#pragma once

#include "linalg/vector.hpp"

namespace cordon {

// Pairs of a cost and a violation that no later point may be as bad as in both (Fletcher and Leyffer 2002),
// and a ceiling on the violation. With a ceiling that falls, and no pairs, it is the funnel of Gould and
// Toint (2010).
class Filter {
 public:
  struct Pair {
    double cost;
    double violation;

    bool is_no_better_than(const Pair& other) const {
      return cost > other.cost && violation >= other.violation;
    }
  };

  double ceiling = kInfinity;

  bool allows(const Pair& trial) const {
    return trial.violation <= ceiling &&
           std::ranges::none_of(pairs_, [&](const Pair& pair) { return trial.is_no_better_than(pair); });
  }
  // The caller takes its margins off the pair.
  void add(const Pair& added) {
    constexpr std::size_t kUsualCount = 256;
    pairs_.reserve(kUsualCount);
    std::erase_if(pairs_, [&](const Pair& pair) { return pair.is_no_better_than(added); });
    pairs_.push_back(added);
  }
  void clear() { pairs_.clear(); }

 private:
  List<Pair> pairs_;
};

}  // namespace cordon
