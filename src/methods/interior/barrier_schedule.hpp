#pragma once

#include <array>

#include "methods/interior/barrier_problem.hpp"

namespace cordon {

// Chooses mu. While the errors fall steadily it is free, and follows what an affine step could reach.
// Otherwise it is held until its barrier problem is nearly solved. Nocedal, Wächter and Waltz (2009).
class BarrierSchedule {
 public:
  BarrierSchedule(BarrierProblem& problem, double first_mu);

  double mu() const { return mu_; }
  // The limits of a free mu.
  double least_free_mu() const;
  double largest_mu() const { return largest_mu_; }

  bool is_free() const { return is_free_; }

  // Call at each iterate, with what became of the last step. True if mu has changed, or will.
  bool update(bool was_convex, double fraction);
  // Sets a free mu, within limits.
  void set(double mu);
  // Stops mu from being free.
  void hold();

  // After restoration, whose point the errors so far say nothing of.
  void restart();
  // Lowers a held mu, for a barrier problem that can be solved no better. False if it is at its least.
  bool lower();

 private:
  struct Errors {
    double dual;
    double primal;
    double multiplier_size;
  };

  Errors measure_errors();
  bool is_solved(const Errors& errors) const;
  bool gains_steadily(const Errors& errors);
  bool raise_if_crawling(bool was_convex, double fraction, const Errors& errors);

  BarrierProblem& problem_;
  double mu_;
  double first_mu_;
  double first_infeasibility_;
  double least_infeasibility_ = first_infeasibility_;
  double largest_mu_;

  bool is_free_;
  std::array<double, 4> past_errors_{kInfinity, kInfinity, kInfinity, kInfinity};
  std::size_t recorded_ = 0;
  Index crawl_ = 0;  // blocked steps of a nonconvex model, less the others since
  Index raises_ = 0;
  Vector work_;
};

}  // namespace cordon
