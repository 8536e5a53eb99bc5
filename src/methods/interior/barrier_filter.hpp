#pragma once

#include "globalization/filter.hpp"
#include "methods/interior/barrier_problem.hpp"

namespace cordon {

// Decides on trial points by two merits, the barrier cost and the infeasibility, without a weight between
// them. Wächter and Biegler (2006), section 2.3.
class BarrierFilter {
 public:
  // The step from `from`, and the slope of the barrier cost along the fraction of it that is tried.
  struct Search {
    Merits from;
    double mu;
    double slope;
    double fraction;
  };

  explicit BarrierFilter(double first_infeasibility);

  // Whether no remembered point is as good in both merits.
  bool allows(const Merits& trial, double mu) const;
  bool accepts(const Search& search, const Merits& trial) const;
  // For a trial that is not accepted.
  bool admits_on_credit(const Search& search, const Merits& trial);
  // Call after a step is taken. Remembers its origin, unless the step lowered the cost as promised.

  void record(const Search& search, const Merits& trial);
  void remember(const Merits& merits, double mu);
  void clear() { filter_.clear(); }
  // No shorter fraction of the step can be accepted.
  double least_fraction(const Search& search) const;

 private:
  static Filter::Pair envelope(const Merits& merits, double mu);
  static bool is_for_cost(const Search& search);
  static bool lowers_cost(const Search& search, const Merits& trial);

  double nearly_feasible_;
  double funnel_;
  Filter filter_;
};

}  // namespace cordon
