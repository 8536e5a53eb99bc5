// First derivatives from values, for the parts of a problem that come without them.
#pragma once

#include "problem/derivatives/colouring.hpp"
#include "problem/derivatives/stencil.hpp"
#include "problem/evaluator.hpp"

namespace cordon {

// In order of cost and of the noise that they can see through.
enum class Differencing { forward, central, wide };

class Differences {
 public:
  // `start` shows how small the variables may be.
  Differences(Evaluator& evaluator, Parts missing, Differencing scheme, View start);

  // Fills the missing parts. False if the functions have no value on either side of some variable.
  bool estimate(const Point& point, Derivatives& out);

  // Leaves the estimates to a stencil that the axes cannot give. It is told the relative step.
  using Estimator = std::function<bool(const Point& point, Parts missing, double step, Derivatives& out)>;
  void delegate_to(Estimator estimator) { estimator_ = std::move(estimator); }

  void rescale(const Scaling& change);

  double step(Index j, double x) const;
  // Makes the estimates at the point better, or finds their errors: forward differences give way to central
  // ones, and those get the steps that suit the functions there. True if `out` should be estimated anew.
  bool refine(const Point& point, const Derivatives& out);
  // The error in the slope along x_j of a weighted sum of the functions: `weight` is the sum of the weights'
  // magnitudes, and `magnitude` that of the terms.
  double error(const Point& point, Index j, double weight, double magnitude) const;
  // Whether a step is so short that the error of forward differences may have chosen it.
  bool is_too_coarse_for(View x, View step) const;

 private:
  using Group = std::span<const Index>;
  // What the last estimate saw along one variable, in the function that showed the most.
  struct Sample {
    double slope = 0;
    double curvature = 0;
    double value = 0;
    double revision = 0;  // of the slope that it replaced
    bool is_visible = false;
  };
  class Calibration;

  bool is_calibrated_at(View x) const;

  bool lay_stencils(const Point& point, Group group, Side side, double shrink);
  bool moves_any(Group group, double Stencil::*offset) const;
  Index evaluate_ahead(const Point& point, Index first_group);
  bool evaluate_probe(Point& at);
  bool sample(const Point& point, Group group);
  bool sample_side(const Point& point, Group group, Side side, double shrink);
  bool probe(const Point& point, Group group, double Stencil::*offset, Point& at);
  template <class Visit>
  void for_each_output(const Point& point, Index j, Derivatives& out, Visit visit) const;
  void store_slopes(const Point& point, Index j, Derivatives& out);
  bool widen_blind_steps(const Point& point, Group group, Derivatives& out);

  Evaluator& evaluator_;
  Parts missing_;
  bool is_central_;
  Colouring colouring_;
  // With dense storage but a sparse layout, only the pattern says which rows a variable moves.
  SparsePattern pattern_;  // of the missing residuals and constraints, one above the other
  bool has_pattern_ = false;
  Vector typical_;  // the least size of each variable
  Vector widths_;   // of the central steps, relative to the usual one; zero leaves a variable out
  Vector errors_;   // of the slopes, at calibrated_at_
  Vector calibrated_at_;
  bool has_estimated_ = false;
  List<Sample> samples_;
  List<Stencil> stencils_;
  Point near_;
  Point far_;
  Estimator estimator_;

  // With a batch callback, the first stencil of every group is evaluated ahead of its use.
  List<Point> ahead_;
  List<bool> is_ahead_defined_;  // one for each point that is in use
  std::size_t next_ahead_ = 0;
};

}  // namespace cordon
