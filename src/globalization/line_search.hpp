// Rules that choose how far to go along a direction. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <array>
#include <optional>

#include "globalization/line.hpp"

namespace cordon {

enum class StepRuleKind {
  automatic,     // the method's own; strong Wolfe if it has none
  armijo,        // (2.5.1): halves the step
  backtracking,  // Algorithm 2.5.2: shortens it by interpolation
  doubling,      // Algorithm 11.1.2: halves it, or doubles it while it passes
  goldstein,     // Algorithm 2.5.1
  wolfe,         // (2.5.7)
  strong_wolfe,  // (2.5.9)
  exact,
  nonmonotone,  // Grippo, Lampariello and Lucidi (1986), as in Algorithm 3.1.9
  none,         // the whole step, wherever there is a value
};

struct StepRuleSettings {
  StepRuleKind kind = StepRuleKind::automatic;
  double decrease = 1e-4;  // rho: the share of the forecast decrease that a step must achieve
  double curvature = 0.9;  // sigma: the share of the slope that may remain
};

// What is known of a search before it begins.
struct Descent {
  double slope = 0;         // of the merit; zero if there is no direction
  double first_length = 1;  // in multiples of the direction, like the next two
  double shortest = 0;      // nothing shorter is worth a trial
  double longest = kInfinity;
  double allowance = 0;  // by which the merit may rise
  double norm = kNaN;    // of the direction, for the log
};

// The change of a merit along a path that leaves the iterate at t = 0.
class SearchPath : public Line {
 public:
  // The change and the slope that the method expects at the point last tried: the tangent's, unless the path
  // bends.
  virtual Sample forecast(const Sample& tangent) const { return tangent; }
};

class StepRule {
 public:
  explicit StepRule(const StepRuleSettings& settings);

  // Returns the length of the point that the path has kept, if any is good enough. When the rule's second
  // condition cannot be met, that is the best point with a sufficient decrease.
  std::optional<double> search(SearchPath& path, Descent descent, double merit);

 private:
  enum class Fit { too_long, too_short, good };

  double allowance(double merit);
  Fit judge(SearchPath& path, const Descent& descent, const Sample& shorter, Sample& trial) const;
  double next_length(const Sample& shorter, const Sample& longer) const;

  StepRuleSettings settings_;
  std::array<double, 10> recent_merits_{};
  std::size_t searches_ = 0;
};

}  // namespace cordon
