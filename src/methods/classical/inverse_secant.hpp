// Quasi-Newton estimates H of the inverse Hessian. Numbers refer to Sun and Yuan (2006).
#pragma once

#include "curvature/secant_pairs.hpp"
#include "linalg/factors/factor_updates.hpp"
#include "methods/context.hpp"

namespace cordon {

enum class SecantUpdate {
  bfgs,           // (5.1.47)
  dfp,            // (5.1.30)
  sr1,            // (5.1.22)
  greenstadt,     // (5.1.64)
  broyden,        // (5.2.4)
  hoshino,        // (5.2.6)
  self_scaling,   // Algorithm 5.5.3, with Oren's switch
  scaled_bfgs,    // (5.5.36)
  huang,          // (5.2.27)
  factored_bfgs,  // (5.1.45), on the factors of B
  lbfgs,          // Algorithm 5.7.1
  memoryless,     // (5.7.43), and (4.2.55) with a preconditioner
  // The rest estimate the Hessian itself.
  psb,                 // (5.1.63)
  sparse_psb,          // (5.6.25)
  sparse_bfgs,         // (5.6.65)
  sparse_multisecant,  // (5.6.76)
};

class InverseSecant {
 public:
  virtual ~InverseSecant() = default;

  virtual void apply(View v, Span out) = 0;
  // Forgets every lesson, and becomes scale * I.
  virtual void reset(double scale) = 0;
  // Makes H y = s, unless that is unsafe. `sbs` is the curvature along s that H had predicted.
  virtual void learn(View s, View y, double sbs) = 0;
  // Whether it may begin from (s'y / y'y) I, (5.5.35).
  virtual bool takes_sizing() const { return true; }
};

// The symmetric updates of a dense H, from bfgs to scaled_bfgs.
class SymmetricInverse final : public InverseSecant {
 public:
  SymmetricInverse(Index n, SecantUpdate update, double broyden_phi = 1);

  const DenseMatrix& lower() const { return lower_; }
  bool keeps_definite() const { return update_ != SecantUpdate::sr1 && update_ != SecantUpdate::greenstadt; }
  void rescale(double factor) { scale(lower_.values(), factor); }
  // Adds weight * u u' to the inverse of H.
  void add_curvature(double weight, View u);

  // That size is the one for which SR1's first denominator vanishes.
  bool takes_sizing() const override { return update_ != SecantUpdate::sr1; }
  void apply(View v, Span out) override { multiply_symmetric(lower_, v, out); }
  void reset(double scale) override { lower_.set_identity(scale); }
  void learn(View s, View y, double sbs) override;

 private:
  // H becomes gamma H, and then takes the update of the Broyden class with this phi.
  struct Member {
    double phi;
    double gamma = 1;
  };
  Member member(double sy, double yhy, double sbs) const;

  SecantUpdate update_;
  double broyden_phi_;
  DenseMatrix lower_;
  Vector hy_;
  Vector residual_;
};

// Huang's three free parameters. H y = rho s, and the shares are those of s, against H'y, in u'y and v'y.
struct HuangParameters {
  double rho = 1;
  double share_in_u = 1;
  double share_in_v = 1;
};

// H need not be symmetric, and `apply` multiplies by its transpose.
class HuangInverse final : public InverseSecant {
 public:
  HuangInverse(Index n, const HuangParameters& parameters);

  void apply(View v, Span out) override { multiply_transposed(matrix_, v, out); }
  void reset(double scale) override { matrix_.set_identity(scale); }
  void learn(View s, View y, double sbs) override;

 private:
  HuangParameters parameters_;
  DenseMatrix matrix_;
  Vector hy_;
  Vector transposed_hy_;
};

// Gill and Murray (1972): B = L D L', which rounding cannot make indefinite.
class FactoredBfgs final : public InverseSecant {
 public:
  explicit FactoredBfgs(Index n);

  void apply(View v, Span out) override;
  void reset(double scale) override { factors_.set_identity(std::ssize(bs_), 1 / scale); }
  void learn(View s, View y, double sbs) override;

 private:
  Ldl factors_;
  Vector bs_;
};

// Limited-memory BFGS, from the user's preconditioner or from I.
class TwoLoopInverse final : public InverseSecant {
 public:
  // `is_scaled` lets the size of that first matrix follow the last step, (5.7.7).
  TwoLoopInverse(Context& context, Index memory, bool is_scaled);

  void apply(View v, Span out) override;
  void reset(double /*scale*/) override { pairs_.clear(); }
  void learn(View s, View y, double sbs) override;

 private:
  Context& context_;
  bool is_scaled_;
  double scale_ = 1;
  SecantPairs pairs_;
  Vector work_;
};

}  // namespace cordon
