#pragma once

#include "linalg/factors/ldl_plan.hpp"
#include "linalg/kernels/panel_kernels.hpp"

namespace cordon {

// L D L' of a sparse matrix that needs no pivoting, such as a quasi-definite one: its short columns first,
// and then the rest by the left-looking supernodal method of Ng and Peyton (1993). CHOLMOD's own supernodal
// factor takes only definite matrices, and on plane meshes, whose supernodes are small, it is slower.
class SupernodalLdl {
 public:
  explicit SupernodalLdl(std::shared_ptr<const LdlPlan> plan);

  // The matrix has these values, in the order of its pattern, plus diag(shifts). Gives up once more than
  // `most_negative` pivots are negative.
  Pivots factor(View values, View shifts, Index most_negative);

  // For a caller that assembles the matrix in place: the storage of some column, and of those after it in its
  // supernode.
  struct Storage {
    LdlPlan::Columns columns;
    double* values;

    Index stride() const { return std::ssize(columns.rows); }
    double* at(Index row) const { return values + columns.first_value + columns.place_of(row); }
  };
  Storage columns_from(Index col) { return {plan_->columns_from(col), values_.data()}; }
  void clear() { fill(values_, 0); }
  Pivots factor_in_place(Index most_negative);

  // Overwrites b with the solution.
  void solve(Span b);

  const std::shared_ptr<const LdlPlan>& plan() const { return plan_; }
  double flops() const { return shape_.flops; }
  double entries() const { return static_cast<double>(plan_->entries()); }

 private:
  using Panel = panels::Panel;

  Panel panel(Index s) {
    return {values_.data() + plan_->first_value(s), shape_.height(s), shape_.width(s), shape_.height(s)};
  }
  void apply_updates(Index s);
  void subtract_product(const Panel& source, Index first_row, Index count, const Index32* places,
                        const Panel& target);
  void factor_panel(const Panel& panel);

  std::shared_ptr<const LdlPlan> plan_;
  const Supernodes& shape_;
  Vector values_;
  Indices32 places_;           // of each row, in the supernode under way
  Indices32 relative_places_;  // of the rows of the update under way
  Indices32 runs_;
  Vector scaled_rows_;
  Vector product_;
  Vector permuted_;
  Vector gathered_;
};

}  // namespace cordon
