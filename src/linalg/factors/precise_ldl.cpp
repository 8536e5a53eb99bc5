#include "linalg/factors/precise_ldl.hpp"

namespace cordon {
namespace {

// From its pivot down.
struct PreciseColumn {
  PreciseColumn(const LdlPlan& plan, Index col, DoubleDouble* all) {
    const LdlPlan::Columns columns = plan.columns_from(col);
    rows = columns.rows.subspan(col - columns.rows[0]);
    values = all + columns.first_value + (col - columns.rows[0]);
  }

  std::span<const Index32> rows;
  DoubleDouble* values;
};

CORDON_DISPATCHED void eliminate_precisely(const LdlPlan& plan, const PreciseColumn& column,
                                           DoubleDouble* all) {
  const DoubleDouble inverse = column.values[0] = column.values[0].inverse();
  for (Index j = 1; j < std::ssize(column.rows); ++j) {
    const DoubleDouble multiplier = column.values[j] * inverse;
    const DoubleDouble* entry = column.values + j;
    plan.for_each_slot(column.rows.subspan(j), [&](Index slot) { all[slot] -= multiplier * *entry++; });
    column.values[j] = multiplier;
  }
}

CORDON_DISPATCHED void solve_precisely(const LdlPlan& plan, DoubleDouble* all, std::span<DoubleDouble> x) {
  for (Index j = 0; j < std::ssize(x); ++j) {
    const auto [rows, values] = PreciseColumn(plan, j, all);
    for (Index i = 1; i < std::ssize(rows); ++i) x[rows[i]] -= values[i] * x[j];
  }
  for (Index j = std::ssize(x) - 1; j >= 0; --j) {
    const auto [rows, values] = PreciseColumn(plan, j, all);
    DoubleDouble entry = x[j] * values[0];
    for (Index i = std::ssize(rows) - 1; i > 0; --i) entry -= values[i] * x[rows[i]];
    x[j] = entry;
  }
}

}  // namespace

PreciseLdl::PreciseLdl(std::shared_ptr<const LdlPlan> plan)
    : plan_(std::move(plan)), values_(plan_->entries()), permuted_(plan_->shape().order.size()) {}

Pivots PreciseLdl::factor(View values, View shifts, Index most_negative) {
  plan_->load(values, shifts, std::span(values_));
  Pivots pivots;
  for (Index j = 0; j < std::ssize(permuted_) && pivots.are_within(most_negative); ++j) {
    const PreciseColumn column(*plan_, j, values_.data());
    pivots.add(column.values[0].high);
    eliminate_precisely(*plan_, column, values_.data());
  }
  return pivots;
}

void PreciseLdl::solve(Span b) {
  const Indices32& order = plan_->shape().order;
  for (std::size_t k = 0; k < order.size(); ++k) permuted_[k] = {b[order[k]]};
  solve_precisely(*plan_, values_.data(), permuted_);
  for (std::size_t k = 0; k < order.size(); ++k) b[order[k]] = permuted_[k].high;
}

}  // namespace cordon
