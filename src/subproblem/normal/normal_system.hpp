#pragma once

#include "curvature/gauss_newton_hessian.hpp"

namespace cordon {

// The shifts of a formed Gauss-Newton matrix, on a face.
class NormalSystem : public ShiftedSystem {
 public:
  // `free` has 0 or 1 for each variable, or is empty if all are free. It must outlive its use here.
  virtual void restrict_to(View free) = 0;
  // Between vectors of all variables and those of this system, on a face that holds some.
  virtual void gather(View whole, Span part) const = 0;
  virtual void scatter(View part, Span whole) const = 0;

  bool is_factored() const { return is_factored_; }

 protected:
  // Stands in for the largest diagonal entry of a matrix of zeros.
  static constexpr double kLeastDiagonal = std::numeric_limits<double>::min() / kEpsilon;

  bool is_factored_ = false;
};

// One that keeps its size on a face, by decoupling the held variables, so that one analysis serves every
// face.
class DecoupledNormalSystem : public NormalSystem {
 public:
  void gather(View whole, Span part) const final { multiply_entries(part, whole, free_); }
  void scatter(View part, Span whole) const final { multiply_entries(whole, part, free_); }
  Index size() const final { return hessian_.size(); }
  void apply(View v, Span out) const final {
    hessian_.apply(v, out);
    if (!free_.empty()) gather(out, out);
  }

 protected:
  explicit DecoupledNormalSystem(const GaussNewtonHessian& hessian) : hessian_(hessian) {}
  bool is_held(Index j) const { return !free_.empty() && free_[j] == 0; }

  const GaussNewtonHessian& hessian_;
  View free_;
};

}  // namespace cordon
