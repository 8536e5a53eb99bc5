#include "subproblem/qp/working_set.hpp"

#include <utility>

namespace cordon {
namespace {

// A guess at the active set is only worth a well-conditioned start. What it leaves out can still join later.
constexpr double kStartingIndependence = 1e-7;

}  // namespace

void WorkingSet::reset(std::span<const Activity> wanted) {
  const Index n = table_.variable_count();
  normal_.resize(n);
  reduced_.resize(n);
  rows_.clear();
  rows_.reserve(n);
  activities_.assign(table_.size(), Activity::inactive);
  basis_.reset(n, table_.size() - n);
  curvature_.factor(nullptr);
  for (Index j = 0; j < n; ++j) {
    if (is_held(wanted[j])) {
      activities_[j] = wanted[j];
    } else {
      basis_.free_variable(j, {});
    }
  }
  for (const bool equalities : {true, false}) {
    for (Index k = n; k < table_.size(); ++k) {
      if (is_held(wanted[k]) && table_.is_equality(k) == equalities)
        hold(k, wanted[k], kStartingIndependence);
    }
  }
}

bool WorkingSet::hold(Index k, Activity side, double independence) {
  const Span reduced = Span(reduced_).first(basis_.null_size());
  table_.write_normal(k, normal_);
  basis_.reduce(normal_, reduced);
  if (!(norm(reduced) > independence * table_.normal_length(k))) return false;
  const Index column = curvature_.isolate(reduced);
  if (table_.is_bound(k)) {
    basis_.fix_variable(k, column);
  } else {
    basis_.add_row(normal_, column);
    rows_.push_back(k);
  }
  curvature_.extend();
  activities_[k] = side;
  return true;
}

void WorkingSet::release(Index k, Activity activity) {
  if (!is_held(std::exchange(activities_[k], activity))) return;
  if (table_.is_bound(k)) {
    const Span coefficients = Span(reduced_).first(rows_.size());
    for (std::size_t i = 0; i < rows_.size(); ++i) coefficients[i] = table_.coefficient(rows_[i], k);
    basis_.free_variable(k, coefficients);
  } else {
    const auto position = std::ranges::find(rows_, k);
    basis_.remove_row(position - rows_.begin());
    rows_.erase(position);
  }
}

void WorkingSet::move_onto_face(Span x, Span values) {
  for (Index j = 0; j < std::ssize(x); ++j) {
    if (is_held(activities_[j])) x[j] = table_.limit(j, activities_[j]);
  }
  if (rows_.empty()) return;
  table_.evaluate(x, values);
  const Span change = Span(reduced_).first(rows_.size());
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    change[i] = table_.limit(rows_[i], activities_[rows_[i]]) - values[rows_[i]];
  }
  basis_.step_changing_rows(change, normal_);
  add_scaled(x, 1, normal_);
}

void WorkingSet::estimate_multipliers(View gradient, Span multipliers) {
  const Span fitted = Span(reduced_).first(rows_.size());
  basis_.fit_rows(gradient, fitted);
  fill(multipliers, 0);
  assign_scaled(multipliers.first(gradient.size()), -1, gradient);
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    multipliers[rows_[i]] = -fitted[i];
    table_.add_normal(rows_[i], fitted[i], multipliers);
  }
  for (Index j = 0; j < std::ssize(gradient); ++j) {
    if (!is_held(activities_[j])) multipliers[j] = 0;
  }
}

}  // namespace cordon
