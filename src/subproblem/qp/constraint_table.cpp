#include "subproblem/qp/constraint_table.hpp"

#include <numeric>

namespace cordon {
namespace {

void concatenate(View first, View second, Vector& out) {
  out.resize(first.size() + second.size());
  copy(first, out);
  copy(second, Span(out).subspan(first.size()));
}

}  // namespace

void ConstraintTable::load(const QuadraticProgram& program) {
  variables_ = program.variable_count();
  concatenate(program.lower, program.row_lower, lower_);
  concatenate(program.upper, program.row_upper, upper_);
  load_normals(program);
  constexpr Index kLeastTall = 200;  // rows, below which their products are a small part of an iteration
  tall_rows_.resize(0, 0);
  if (program.row_count() > std::max(variables_, kLeastTall) && program.rows->is_dense())
    program.rows->copy_to(tall_rows_);
  lengths_.resize(size());
  for (Index k = 0; k < size(); ++k) {
    lengths_[k] = norm(View(entries_).subspan(starts_[k], starts_[k + 1] - starts_[k]));
  }
}

// A counting sort by rows. The counts are kept one place late, so that filling turns them into the starts.
void ConstraintTable::load_normals(const QuadraticProgram& program) {
  const auto for_each_nonzero = [&](auto visit) {
    for (Index j = 0; j < variables_; ++j) visit(j, j, 1.0);
    if (program.row_count() == 0) return;
    const View values = program.rows->values();
    program.rows->for_each([&](Index i, Index j, Index slot) {
      if (values[slot] != 0) visit(variables_ + i, j, values[slot]);
    });
  };
  starts_.assign(size() + 2, 0);
  for_each_nonzero([&](Index k, Index, double) { ++starts_[k + 2]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  variable_of_.resize(starts_.back());
  entries_.resize(starts_.back());
  for_each_nonzero([&](Index k, Index j, double entry) {
    const Index slot = starts_[k + 1]++;
    variable_of_[slot] = j;
    entries_[slot] = entry;
  });
}

void ConstraintTable::admit(Index k, double value) {
  const bool equality = is_equality(k);
  if (equality || value < lower_[k]) lower_[k] = value;
  if (equality || value > upper_[k]) upper_[k] = value;
}

void ConstraintTable::evaluate(View x, Span values) const {
  copy(x, values);
  if (tall_rows_.rows() > 0) return multiply(tall_rows_, x, values.subspan(variables_, tall_rows_.rows()));
  for (Index k = variables_; k < size(); ++k) {
    if (starts_[k + 1] - starts_[k] == variables_) {
      values[k] = dot(View(entries_).subspan(starts_[k], variables_), x);
      continue;
    }
    double sum = 0;
    for (Index slot = starts_[k]; slot < starts_[k + 1]; ++slot)
      sum += entries_[slot] * x[variable_of_[slot]];
    values[k] = sum;
  }
}

double ConstraintTable::coefficient(Index k, Index variable) const {
  const auto end = variable_of_.begin() + starts_[k + 1];
  const auto found = std::lower_bound(variable_of_.begin() + starts_[k], end, variable);
  return found != end && *found == variable ? entries_[found - variable_of_.begin()] : 0;
}

void ConstraintTable::add_normal(Index k, double weight, Span out) const {
  for (Index slot = starts_[k]; slot < starts_[k + 1]; ++slot)
    out[variable_of_[slot]] += weight * entries_[slot];
}

void ConstraintTable::write_normal(Index k, Span out) const {
  fill(out, 0);
  add_normal(k, 1, out);
}

}  // namespace cordon
