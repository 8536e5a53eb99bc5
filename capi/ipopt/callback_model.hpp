#pragma once

#include "cordon/ipopt/IpStdCInterface.h"
#include "nlp/sparse_model.hpp"

namespace cordon::ipopt {

struct Callbacks {
  Eval_F_CB objective;
  Eval_G_CB rows;
  Eval_Grad_F_CB gradient;
  Eval_Jac_G_CB jacobian;
  Eval_H_CB hessian;  // may be null
  ipindex jacobian_count;
  ipindex hessian_count;
  ipindex first_index;
};

// A model behind Ipopt's callbacks, to which every row is nonlinear.
class CallbackModel final : public nlp::SparseModel {
 public:
  explicit CallbackModel(const Callbacks& callbacks) : callbacks_(callbacks) {}

  // Begins a solve, by asking for the patterns. Throws a Refusal if a callback gives none.
  void connect(UserDataPtr user);

  bool objective(const double* x, double* value) override;
  bool gradient(const double* x, double* out) override;
  bool rows(const double* x, std::span<double> out) override;
  bool jacobian(const double* x, std::span<double> out) override;
  bool hessian(const double* x, double objective_weight, std::span<const double> multipliers,
               double* out) override;

 private:
  ipindex n() const { return static_cast<ipindex>(variable_count()); }
  ipindex m() const { return static_cast<ipindex>(row_count()); }
  bool move_to(const double* x);

  Callbacks callbacks_;
  UserDataPtr user_ = nullptr;
  // Of the last call. The callbacks' types allow them to write to these.
  nlp::Reals x_;
  nlp::Reals multipliers_;
};

}  // namespace cordon::ipopt
