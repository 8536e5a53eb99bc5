#pragma once

#include "globalization/line_search.hpp"
#include "globalization/progress.hpp"

namespace cordon {

// What a method gives the line-search loop: directions from its iterate, and a merit along them.
class SearchModel : public SearchPath {
 public:
  virtual KktErrors errors() = 0;
  virtual double merit() const = 0;

  // Finds a direction. The path then follows it.
  virtual Descent propose() = 0;
  // Moves to the point that the path has kept. False, and no move, if the derivatives are undefined there.
  virtual bool accept(double length) = 0;
  // Called after a search has failed. True if the next direction will be a different one.
  virtual bool restart() { return false; }
  // Called in this order when the run would end, as those of Model are.
  virtual bool refine() { return false; }
  virtual bool leave_saddle() { return false; }
};

// The loop of every line-search method. It says nothing of success: that is for the verdict.
void run_line_search(SearchModel& model, const StepRuleSettings& step_rule, Progress& progress);

}  // namespace cordon
