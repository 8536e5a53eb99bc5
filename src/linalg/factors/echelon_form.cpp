#include "linalg/factors/echelon_form.hpp"

namespace cordon {
namespace {

// Rows start with a largest entry of 1. One that elimination leaves below this is dependent.
constexpr double kLeastPivot = 1e-12;

}  // namespace

void EchelonForm::factor(const DenseMatrix& a) {
  variables_ = a.cols();
  tableau_.resize(variables_ + a.rows(), a.rows());
  fill(tableau_.values(), 0);
  independent_rows_.clear();
  basic_variables_.clear();
  remaining_rows_.clear();
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < variables_; ++j) tableau_(j, i) = a(i, j);
    const double size = max_norm(tableau_.column(i));
    tableau_(variables_ + i, i) = 1;
    if (size > 0) scale(tableau_.column(i), 1 / size);
    remaining_rows_.push_back(i);
  }
  while (!remaining_rows_.empty() && eliminate_largest()) {
  }
}

bool EchelonForm::eliminate_largest() {
  const auto coefficients = [&](Index i) { return tableau_.column(i).first(variables_); };
  const auto chosen =
      std::ranges::max_element(remaining_rows_, {}, [&](Index i) { return max_norm(coefficients(i)); });
  const Index row = *chosen;
  const Span entries = coefficients(row);
  if (!(max_norm(entries) > kLeastPivot)) return false;
  const Index variable =
      std::ranges::max_element(entries, {}, [](double e) { return std::abs(e); }) - entries.begin();

  scale(tableau_.column(row), 1 / entries[variable]);
  entries[variable] = 1;
  for (Index i = 0; i < tableau_.cols(); ++i) {
    if (i != row) add_scaled(tableau_.column(i), -tableau_(variable, i), tableau_.column(row));
  }
  remaining_rows_.erase(chosen);
  independent_rows_.push_back(row);
  basic_variables_.push_back(variable);
  return true;
}

void EchelonForm::solve(View b, Span x) const {
  fill(x, 0);
  for (Index k = 0; k < rank(); ++k) {
    x[basic_variables_[k]] = dot(tableau_.column(independent_rows_[k]).subspan(variables_), b);
  }
}

void EchelonForm::solve_transposed(View v, Span y) const {
  fill(y, 0);
  for (Index k = 0; k < rank(); ++k) {
    add_scaled(y, v[basic_variables_[k]], tableau_.column(independent_rows_[k]).subspan(variables_));
  }
}

// Sun and Yuan (2006), (9.3.38).
void EchelonForm::null_space(DenseMatrix& basis) const {
  basis.resize(variables_, variables_ - rank());
  fill(basis.values(), 0);
  Index column = 0;
  for (Index j = 0; j < variables_; ++j) {
    if (std::ranges::find(basic_variables_, j) != basic_variables_.end()) continue;
    basis(j, column) = 1;
    for (Index k = 0; k < rank(); ++k)
      basis(basic_variables_[k], column) = -tableau_(j, independent_rows_[k]);
    ++column;
  }
}

}  // namespace cordon
