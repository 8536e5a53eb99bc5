#include "linalg/factors/complete_pivoting.hpp"

#include <memory>
#include <numeric>

#include "linalg/kernels/lanes.hpp"
#include "linalg/lapack.hpp"

namespace cordon {
namespace {

// A band of this many rows, times a panel, fits into the first cache.
constexpr Index kBandRows = 64;
constexpr Index kPanelPivots = 32;
constexpr Index kLine = 8;  // of the cache, in doubles
// (1 + sqrt(17)) / 8 makes the worst growth of two pivots of order 1 equal that of one of order 2.
constexpr double kGrowthBalance = 0.6403882032022076;

// out -= A v for a whole band, whose sums stay in registers. Returns the largest magnitude.
CORDON_INLINE double subtract_from_band(const lanes::Block& a, const double* v, Index stride, double* out) {
  constexpr int kSums = 8;
  using lanes::Lanes, lanes::at, lanes::if_at_least, lanes::kWidth;
  std::array<Lanes, 2> extremes{};
  for (Index first = 0; first < kBandRows; first += kSums * kWidth) {
    Lanes sums[kSums];
#pragma GCC unroll 8
    for (int k = 0; k < kSums; ++k) sums[k] = at(out + first + k * kWidth);
    for (Index t = 0; t < a.cols; ++t) {
#pragma GCC unroll 8
      for (int k = 0; k < kSums; ++k) sums[k] -= at(a.column(t) + first + k * kWidth) * v[t * stride];
    }
#pragma GCC unroll 8
    for (int k = 0; k < kSums; ++k) {
      at(out + first + k * kWidth) = sums[k];
      extremes[0].v = extremes[0].v > sums[k].v ? extremes[0].v : sums[k].v;
      extremes[1].v = extremes[1].v < sums[k].v ? extremes[1].v : sums[k].v;
    }
  }
  const Lanes negated = -1.0 * extremes[1];
  const Lanes largest = if_at_least(extremes[0], negated, extremes[0], negated);
  return std::max(std::max(largest[0], largest[1]), std::max(largest[2], largest[3]));
}

}  // namespace

void CompletePivoting::Panel::assign_zeros(Index rows, Index cols) {
  stride_ = (rows / kLine + 1) * kLine | kLine;
  room_.assign(stride_ * cols + kLine, 0);
  void* first = room_.data();
  std::size_t bytes = room_.size() * sizeof(double);
  first_ = static_cast<double*>(std::align(kLine * sizeof(double), sizeof(double), first, bytes));
}

Index CompletePivoting::end_of(Index band) const { return std::min(n_, (band + 1) * kBandRows); }

// Applies the updates that a strip has missed, and returns its largest magnitude.
CORDON_INLINE double CompletePivoting::catch_up(Index band, Index j) {
  const Index top = std::max(j + 1, band * kBandRows);
  const auto seen = static_cast<Index>(std::exchange(applied_(j, band), static_cast<double>(count_)));
  const lanes::Block missed{columns_.column(seen) + top, end_of(band) - top, count_ - seen,
                            columns_.stride()};
  const double* factors = multipliers_.column(seen) + j;
  double* strip = a_->data() + top + j * n_;
  if (missed.rows == kBandRows) return subtract_from_band(missed, factors, multipliers_.stride(), strip);
  lanes::add_columns(missed, factors, multipliers_.stride(), -1, strip);
  return max_norm(View(strip, missed.rows));
}

// Among equal entries the first column wins, and in it the first row.
void CompletePivoting::offer_strip(Index band, Index j, Entry& largest) const {
  const double size = bounds_(j, band);
  const auto places = [&](const Entry& entry) {
    return std::pair(place_of_[entry.col], place_of_[entry.row]);
  };
  for (Index i = std::max(j + 1, band * kBandRows); i < end_of(band); ++i) {
    if (std::abs((*a_)(i, j)) != size) continue;
    const Entry entry = place_of_[j] < place_of_[i] ? Entry{i, j, size} : Entry{j, i, size};
    if (size > largest.size || places(entry) < places(largest)) largest = entry;
  }
}

CORDON_DISPATCHED void CompletePivoting::search_band(Index band, Entry& largest) {
  constexpr Index kLookAhead = 2;
  const Index top = std::max(first_, band * kBandRows);
  const Index end = end_of(band);
  double* bounds = bounds_.column(band).data();
  for (Index t = bounded_; t < count_; ++t) {
    const double most = max_norm(View(&columns_(top, t), end - top));
    const double* factors = multipliers_.column(t);
#pragma omp simd
    for (Index j = first_; j < end; ++j) bounds[j] += most * std::abs(factors[j]);
  }
  Index suspects = 0;
  Index* const listed = suspects_.data();
  const double floor = largest.size;
  for (Index j = first_; j < end; ++j) {
    listed[suspects] = j;
    suspects += bounds[j] >= floor ? 1 : 0;
  }
  for (Index k = 0; k < suspects; ++k) {
    const Index j = listed[k];
    if (k + kLookAhead < suspects) {
      for (Index i = top; i < end; i += kLine) __builtin_prefetch(&(*a_)(i, listed[k + kLookAhead]));
    }
    if (bounds[j] < largest.size) continue;
    bounds[j] = catch_up(band, j);
    if (bounds[j] >= largest.size) offer_strip(band, j, largest);
  }
}

// Of size zero if none passes the floor.
CompletePivoting::Entry CompletePivoting::largest_off_diagonal(double floor) {
  Entry largest{first_, first_, std::max(floor, std::numeric_limits<double>::denorm_min())};
  for (Index band = first_ / kBandRows; band < bounds_.cols(); ++band) search_band(band, largest);
  bounded_ = count_;
  return largest.row != largest.col ? largest : Entry{};
}

CompletePivoting::Entry CompletePivoting::largest_diagonal() const {
  Entry largest{row_at_[next()], row_at_[next()]};
  for (Index place = next(); place < n_; ++place) {
    const Index row = row_at_[place];
    if (std::abs(diagonal_[row]) > largest.size) largest = {row, row, std::abs(diagonal_[row])};
  }
  return largest;
}

// Moves the row's entries, brought up to date, into this column of the panel, and the row to its place.
CORDON_DISPATCHED void CompletePivoting::take_column(Index row, Index slot) {
  double* column = columns_.column(slot);
  const Index band = row / kBandRows;
  const double* seen = applied_.column(band).data();
  for (Index j = first_; j < row; ++j) column[j] = std::exchange((*a_)(row, j), 0);
  for (Index t = 0; t < count_; ++t) {
    const double entry = columns_(row, t);
    const double* factors = multipliers_.column(t);
#pragma omp simd
    for (Index j = first_; j < row; ++j)
      column[j] -= (seen[j] <= static_cast<double>(t) ? entry : 0) * factors[j];
  }
  for (Index below = band; below < bounds_.cols(); ++below) {
    catch_up(below, row);
    applied_(row, below) = 0;
    bounds_(row, below) = -1;
  }
  std::copy(a_->data() + row + 1 + row * n_, a_->data() + (row + 1) * n_, column + row + 1);

  const Index place = first_ + slot;
  exchanges_[slot] = place_of_[row];
  std::swap(row_at_[place], row_at_[exchanges_[slot]]);
  place_of_[row_at_[exchanges_[slot]]] = exchanges_[slot];
  place_of_[row] = place;
  for (Index done = first_; done <= place; ++done) column[row_at_[done]] = 0;
}

// For the columns that were last taken.
CORDON_DISPATCHED void CompletePivoting::apply_pivot(Index order) {
  const Index row = row_at_[next()];
  const double* u = columns_.column(count_);
  double* first = multipliers_.column(count_);
  double* diagonal = diagonal_.data();
  if (order == 1) {
    const double pivot = diagonal[row];
#pragma omp simd
    for (Index i = first_; i < n_; ++i) diagonal[i] -= (first[i] = u[i] / pivot) * u[i];
  } else {
    // The block is b [a 1; 1 c]. As b is the largest entry, |a c| < 0.42 and nothing cancels.
    const Index other = row_at_[next() + 1];
    const double b = std::exchange(columns_(other, count_), 0);
    const double a = diagonal[row] / b;
    const double c = diagonal[other] / b;
    const double determinant = (a * c - 1) * b;
    const double* v = columns_.column(count_ + 1);
    double* second = multipliers_.column(count_ + 1);
#pragma omp simd
    for (Index i = first_; i < n_; ++i) {
      first[i] = (c * u[i] - v[i]) / determinant;
      second[i] = (a * v[i] - u[i]) / determinant;
      diagonal[i] -= first[i] * u[i] + second[i] * v[i];
    }
  }
  for (Index place = next(); place < next() + order; ++place) {
    for (Index t = 0; t < count_; ++t) columns_(row_at_[place], t) = 0;
  }
  count_ += order;
}

// False if only zeros are left.
bool CompletePivoting::eliminate(Span subdiagonal) {
  const Entry diagonal = largest_diagonal();
  const Entry other = largest_off_diagonal(diagonal.size / kGrowthBalance);
  if (other.size == 0 && diagonal.size == 0) return false;
  if (diagonal.size >= kGrowthBalance * other.size) {
    take_column(diagonal.row, count_);
    apply_pivot(1);
  } else {
    take_column(other.col, count_);
    subdiagonal[next()] = columns_(other.row, count_);
    take_column(other.row, count_ + 1);
    apply_pivot(2);
  }
  return true;
}

// Where the diagonal is strong no strip has had to catch up, and one product of matrices updates them all.
CORDON_DISPATCHED void CompletePivoting::complete_band(Index band) {
  const Index top = std::max(first_, band * kBandRows);
  const Index end = end_of(band);
  Index j = first_;
  if (top > first_ && max_norm(applied_.column(band).subspan(first_, top - first_)) == 0) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, blas_size(end - top), blas_size(top - first_),
                blas_size(count_), -1, &columns_(top, 0), blas_stride(columns_.stride()),
                &multipliers_(first_, 0), blas_stride(multipliers_.stride()), 1, &(*a_)(top, first_),
                blas_stride(n_));
    j = top;
  }
  for (; j < end; ++j) {
    if (is_live(j)) catch_up(band, j);
  }
}

void CompletePivoting::begin_panel() {
  first_ = next();
  count_ = bounded_ = 0;
  std::iota(row_at_.begin(), row_at_.end(), 0);
  place_of_ = row_at_;
  fill(bounds_.values(), kInfinity);
  fill(applied_.values(), 0);
}

void CompletePivoting::end_panel(std::span<Index> order) {
  DenseMatrix& a = *a_;
  for (Index band = first_ / kBandRows; band < bounds_.cols() && next() < n_; ++band) complete_band(band);
  for (Index i = first_; i < n_; ++i) a(i, i) = diagonal_[i];
  for (Index t = 0; t < count_; ++t) {
    swap_symmetrically(a, first_ + t, exchanges_[t]);
    std::swap(diagonal_[first_ + t], diagonal_[exchanges_[t]]);
    std::swap(order[first_ + t], order[exchanges_[t]]);
  }
  for (Index t = 0; t < count_; ++t) {
    for (Index i = first_ + t + 1; i < n_; ++i) a(i, first_ + t) = multipliers_(row_at_[i], t);
  }
}

void CompletePivoting::factor(DenseMatrix& a, Span subdiagonal, std::span<Index> order) {
  a_ = &a;
  n_ = a.rows();
  first_ = count_ = 0;
  diagonal_.resize(n_);
  for (Index i = 0; i < n_; ++i) diagonal_[i] = a(i, i);
  for (Indices* list : {&row_at_, &exchanges_, &suspects_}) list->resize(n_);
  for (Panel* panel : {&multipliers_, &columns_}) panel->assign_zeros(n_, std::min(n_, kPanelPivots) + 2);
  for (DenseMatrix* strips : {&bounds_, &applied_}) strips->resize(n_, (n_ + kBandRows - 1) / kBandRows);

  for (bool has_pivot = true; has_pivot && next() < n_;) {
    begin_panel();
    while (has_pivot && count_ < kPanelPivots && next() < n_) has_pivot = eliminate(subdiagonal);
    end_panel(order);
  }
}

}  // namespace cordon
