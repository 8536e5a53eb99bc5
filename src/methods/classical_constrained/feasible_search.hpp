// Methods whose iterates are all feasible. Numbers refer to Sun and Yuan (2006).
#pragma once

#include <memory>

#include "methods/classical_constrained/constrained_search.hpp"

namespace cordon {

enum class FeasibleVariant {
  general_elimination,   // Algorithm 11.2.3, with quasi-Newton directions and an orthogonal basis
  variable_elimination,  // Algorithm 11.2.1, with quasi-Newton directions
  reduced_gradient,      // Algorithm 11.3.1
  projected_gradient,    // Algorithms 11.4.1 and 11.5.1
  calamai_more,          // Algorithm 11.5.2
  zoutendijk,            // Algorithm 11.1.5 with (11.1.57)
  inscribed_balls,       // Algorithm 11.1.5 with (11.1.42)
};

// The merit is the cost.
class FeasibleSearch : public ConstrainedSearch {
 public:
  Descent propose() final;
  double value_at(double t) final;
  Sample forecast(const Sample& tangent) const final;
  void keep() final { kept_step_ = step_; }
  bool accept(double length) override;

 protected:
  FeasibleSearch(Context& context, SearchCurvature curvature) : ConstrainedSearch(context, curvature) {}

  // Writes direction_, with a first length of 1.
  virtual bool find_direction() = 0;
  // Tries the point of the path at t. False unless that is feasible.
  virtual bool reach(double t) = 0;
  // The part of a change of the cost that comes from the error of the rows alone.
  virtual double drift() const { return 0; }

  // The violation that iterates may have.
  double tolerance() const;
  bool is_trial_feasible() const {
    return local_.trial().violation <= std::max(tolerance(), local_.point().violation);
  }

  // The inverse of the curvature along the last step, in the metric of its direction.
  double gradient_scale_ = 0;

 private:
  void fit();

  double slope_ = 0;
  Vector kept_step_;
};

// For the variants before zoutendijk, and for the rest.
std::unique_ptr<FeasibleSearch> make_projecting_search(Context& context, FeasibleVariant variant);
std::unique_ptr<FeasibleSearch> make_feasible_directions(Context& context, FeasibleVariant variant);

void minimize_by_feasible_points(Context& context, FeasibleVariant variant);

}  // namespace cordon
