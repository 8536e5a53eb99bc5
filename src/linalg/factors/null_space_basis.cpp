#include "linalg/factors/null_space_basis.hpp"

#include <numeric>

namespace cordon {
namespace {

// Picking out entries is about this many times slower, for each one, than a contiguous inner product.
constexpr std::size_t kIndexingCost = 8;

}  // namespace

void NullSpaceBasis::reset(Index variables, Index most_rows) {
  most_rows = std::min(most_rows, variables);
  free_.clear();
  free_.reserve(variables);
  nonzeros_.reserve(variables);
  rows_ = 0;
  range_.resize(variables, most_rows);
  null_.resize(variables, variables);
  triangle_.resize(most_rows, most_rows);
  spare_column_.resize(variables);
  spare_row_.resize(most_rows);
  packed_.resize(variables);
}

void NullSpaceBasis::reset_conjugate(const DenseMatrix& lower) {
  const Index n = lower.rows();
  reset(n, n);
  free_.resize(n);
  std::iota(free_.begin(), free_.end(), 0);
  null_.set_identity();
  for (Index j = 0; j < n; ++j) solve_lower_transposed(lower, Diagonal::stored, null_.column(j).first(j + 1));
}

void NullSpaceBasis::coordinates_in(const DenseMatrix& columns, View v, Span coordinates) const {
  const Span packed = Span(packed_).first(free_.size());
  nonzeros_.clear();
  for (Index i = 0; i < std::ssize(packed); ++i) {
    packed[i] = v[free_[i]];
    if (packed[i] != 0) nonzeros_.push_back(i);
  }
  const bool sparse = kIndexingCost * nonzeros_.size() < packed.size();
  for (Index j = 0; j < std::ssize(coordinates); ++j)
    coordinates[j] = sparse ? 0 : dot(free_part(columns, j), packed);
  if (!sparse) return;
  for (const Index i : nonzeros_) {
    for (Index j = 0; j < std::ssize(coordinates); ++j) coordinates[j] += columns(i, j) * packed[i];
  }
}

View NullSpaceBasis::combine_columns(const DenseMatrix& columns, View weights) const {
  const Span sum = Span(packed_).first(free_.size());
  fill(sum, 0);
  for (Index j = 0; j < std::ssize(weights); ++j) {
    if (weights[j] != 0) add_scaled(sum, weights[j], free_part(columns, j));
  }
  return sum;
}

void NullSpaceBasis::scatter(View packed, Span out) const {
  fill(out, 0);
  for (Index i = 0; i < std::ssize(packed); ++i) out[free_[i]] = packed[i];
}

void NullSpaceBasis::reduce(View v, Span reduced) const { coordinates_in(null_, v, reduced); }

void NullSpaceBasis::expand(View reduced, Span out) const { scatter(combine_columns(null_, reduced), out); }

void NullSpaceBasis::null_column(Index j, Span out) const { scatter(free_part(null_, j), out); }

void NullSpaceBasis::fit_rows(View v, Span y) const {
  coordinates_in(range_, v, y);
  solve_lower_transposed(triangle_, Diagonal::stored, y);
}

void NullSpaceBasis::step_changing_rows(Span change, Span step) const {
  solve_lower(triangle_, Diagonal::stored, change);
  scatter(combine_columns(range_, change), step);
}

void NullSpaceBasis::swap_null_columns(Index i, Index j) {
  if (i != j) std::ranges::swap_ranges(free_part(null_, i), free_part(null_, j));
}

void NullSpaceBasis::rotate_null_columns(Index i, Index j, PlaneRotation rotation) {
  rotation.apply(free_part(null_, i), free_part(null_, j));
}

// Householder's reflection. Reflecting onto the largest entry leaves alone the columns that have no part
// along v, so that the basis of a sparse problem fills slowly.
void NullSpaceBasis::concentrate(Span reduced, Index first) {
  const Span tail = reduced.subspan(first);
  if (tail.size() < 2) return;
  const Index largest =
      std::ranges::max_element(tail, {}, [](double e) { return std::abs(e); }) - tail.begin();
  std::swap(tail[0], tail[largest]);
  swap_null_columns(first, first + largest);
  // Subnormal entries have too few digits for an orthogonal reflection, and no finite reciprocal.
  if (max_norm(tail.subspan(1)) < std::numeric_limits<double>::min()) return fill(tail.subspan(1), 0);

  const double length = std::copysign(norm(tail), tail[0]);
  tail[0] += length;
  const double weight = tail[0] / length;
  scale(tail, 1 / tail[0]);
  const Span image = Span(spare_column_).first(free_.size());
  fill(image, 0);
  for (Index j = 0; j < std::ssize(tail); ++j) {
    if (tail[j] != 0) add_scaled(image, tail[j], free_part(null_, first + j));
  }
  for (Index j = 0; j < std::ssize(tail); ++j) {
    if (tail[j] != 0) add_scaled(free_part(null_, first + j), -weight * tail[j], image);
  }
  fill(tail, 0);
  tail[0] = -length;
}

void NullSpaceBasis::take_null_column(Index j, Span out) {
  copy(free_part(null_, j), out);
  if (j != null_size() - 1) copy(free_part(null_, null_size() - 1), free_part(null_, j));
}

void NullSpaceBasis::add_row(View normal, Index column) {
  take_null_column(column, free_part(range_, rows_));
  const Span row = Span(spare_row_).first(rows_ + 1);
  coordinates_in(range_, normal, row);
  for (Index j = 0; j <= rows_; ++j) triangle_(rows_, j) = row[j];
  ++rows_;
}

// Rotations gather the variable's row of Y into the column that leaves Z, which becomes a unit vector.
void NullSpaceBasis::fix_variable(Index variable, Index column) {
  const Index slot = std::ranges::find(free_, variable) - free_.begin();
  const Index last = std::ssize(free_) - 1;
  const Span leaving = Span(spare_column_).first(free_.size());
  const Span image = Span(spare_row_).first(rows_);
  take_null_column(column, leaving);
  fill(image, 0);
  for (Index j = rows_ - 1; j >= 0; --j) {
    double kept = leaving[slot];
    double zeroed = range_(slot, j);
    const PlaneRotation rotation = PlaneRotation::annihilate(kept, zeroed);
    rotation.apply(leaving, free_part(range_, j));
    rotation.apply(image.subspan(j), triangle_from(j, j));
    range_(slot, j) = range_(last, j);
  }
  for (Index j = 0; j < null_size() - 1; ++j) null_(slot, j) = null_(last, j);
  free_[slot] = free_[last];
  free_.pop_back();
}

// Without the row, L has entries just above its diagonal; rotating them away empties its last column.
void NullSpaceBasis::remove_row(Index position) {
  for (Index j = 0; j < rows_; ++j) {
    for (Index i = std::max(j, position + 1); i < rows_; ++i) triangle_(i - 1, j) = triangle_(i, j);
  }
  --rows_;
  for (Index j = position; j < rows_; ++j) {
    const PlaneRotation rotation = PlaneRotation::annihilate(triangle_(j, j), triangle_(j, j + 1));
    rotation.apply(triangle_from(j + 1, j), triangle_from(j + 1, j + 1));
    rotation.apply(free_part(range_, j), free_part(range_, j + 1));
  }
  copy(free_part(range_, rows_), free_part(null_, null_size() - 1));
}

// The variable's unit vector is rotated against Y until A no longer sees it.
void NullSpaceBasis::free_variable(Index variable, Span coefficients) {
  const Index slot = std::ssize(free_);
  for (Index j = 0; j < null_size(); ++j) null_(slot, j) = 0;
  free_.push_back(variable);
  const Span joining = free_part(null_, null_size() - 1);
  fill(joining, 0);
  joining[slot] = 1;
  for (Index j = 0; j < rows_; ++j) {
    range_(slot, j) = 0;
    const PlaneRotation rotation = PlaneRotation::annihilate(triangle_(j, j), coefficients[j]);
    rotation.apply(triangle_from(j + 1, j), coefficients.subspan(j + 1));
    rotation.apply(free_part(range_, j), joining);
  }
}

}  // namespace cordon
