#include "ipopt/callback_model.hpp"

#include <algorithm>
#include <cstring>

#include "nlp/refusal.hpp"

namespace cordon::ipopt {
namespace {

// True if the values are new, down to the sign of a zero.
bool remember(std::span<const double> values, nlp::Reals& last) {
  if (last.size() == values.size() &&
      (last.empty() || std::memcmp(last.data(), values.data(), values.size_bytes()) == 0))
    return false;
  last.assign(values.begin(), values.end());
  return true;
}

template <class Ask>
nlp::Pattern ask_for_pattern(const std::string& callback, ipindex count, ipindex first_index, Ask ask) {
  std::vector<ipindex> rows(count);
  std::vector<ipindex> cols(count);
  if (count > 0 && !ask(rows.data(), cols.data()))
    throw nlp::Refusal(CORDON_ERROR_ARGUMENT, callback + " returned false when it was asked for its pattern");
  nlp::Pattern pattern;
  for (ipindex k = 0; k < count; ++k)
    pattern.add(std::int64_t{rows[k]} - first_index, std::int64_t{cols[k]} - first_index);
  return pattern;
}

}  // namespace

void CallbackModel::connect(UserDataPtr user) {
  const Callbacks& call = callbacks_;
  user_ = user;
  nonlinear_row_count = row_count();
  jacobian_pattern =
      ask_for_pattern("eval_jac_g", call.jacobian_count, call.first_index, [&](auto rows, auto cols) {
        return call.jacobian(n(), nullptr, false, m(), call.jacobian_count, rows, cols, nullptr, user);
      });
  if (!has_hessian) return;
  hessian_pattern =
      ask_for_pattern("eval_h", call.hessian_count, call.first_index, [&](auto rows, auto cols) {
        return call.hessian(n(), nullptr, false, 0, m(), nullptr, false, call.hessian_count, rows, cols,
                            nullptr, user);
      });
  // Ipopt takes each entry from either triangle.
  for (std::int64_t k = 0; k < hessian_pattern.size(); ++k) {
    if (hessian_pattern.rows[k] < hessian_pattern.cols[k])
      std::swap(hessian_pattern.rows[k], hessian_pattern.cols[k]);
  }
}

bool CallbackModel::move_to(const double* x) { return remember({x, start.size()}, x_); }

bool CallbackModel::objective(const double* x, double* value) {
  const bool is_new = move_to(x);
  return callbacks_.objective(n(), x_.data(), is_new, value, user_);
}

bool CallbackModel::gradient(const double* x, double* out) {
  const bool is_new = move_to(x);
  return callbacks_.gradient(n(), x_.data(), is_new, out, user_);
}

bool CallbackModel::rows(const double* x, std::span<double> out) {
  const bool is_new = move_to(x);
  return callbacks_.rows(n(), x_.data(), is_new, m(), out.data(), user_);
}

// A null array of values would ask for the pattern.
bool CallbackModel::jacobian(const double* x, std::span<double> out) {
  if (out.empty()) return true;
  const bool is_new = move_to(x);
  return callbacks_.jacobian(n(), x_.data(), is_new, m(), callbacks_.jacobian_count, nullptr, nullptr,
                             out.data(), user_);
}

bool CallbackModel::hessian(const double* x, double objective_weight, std::span<const double> multipliers,
                            double* out) {
  if (callbacks_.hessian_count == 0) return true;
  const bool is_new = move_to(x);
  const bool are_new = remember(multipliers, multipliers_);
  return callbacks_.hessian(n(), x_.data(), is_new, objective_weight, m(), multipliers_.data(), are_new,
                            callbacks_.hessian_count, nullptr, nullptr, out, user_);
}

}  // namespace cordon::ipopt
