// Loops that take four rows at a time, for the kernels that are built for several instruction sets. BLAS does
// the same better once its cost for each call, of some 100 ns, is paid for. The lanes are explicit, so sums
// do not depend on alignment.
#pragma once

#include <array>

#include "linalg/dense_matrix.hpp"

namespace cordon::lanes {

inline constexpr Index kWidth = 4;
// Any four doubles in a row. The alignment is that of a packed class, since Clang forgets that of a vector
// type behind a reference.
struct [[gnu::packed, gnu::may_alias]] Lanes {
  using Register [[gnu::vector_size(kWidth * sizeof(double))]] = double;

  Lanes() = default;
  CORDON_INLINE Lanes(const Register& entries) : v(entries) {}  // NOLINT(google-explicit-constructor)
  // GCC would make a plain copy by halves, through the stack, and stall on reading it whole.
  CORDON_INLINE Lanes(const Lanes& b) : v(b.v) {}
  CORDON_INLINE Lanes& operator=(const Lanes& b) { return v = b.v, *this; }

  CORDON_INLINE double operator[](int k) const { return v[k]; }
  CORDON_INLINE void operator+=(const Lanes& b) { v = v + b.v; }
  CORDON_INLINE void operator-=(const Lanes& b) { v = v - b.v; }
  CORDON_INLINE void operator*=(double b) { v = v * b; }
  CORDON_INLINE void operator*=(const Lanes& b) { v = v * b.v; }
  CORDON_INLINE friend Lanes operator+(const Lanes& a, const Lanes& b) { return {a.v + b.v}; }
  CORDON_INLINE friend Lanes operator-(const Lanes& a, const Lanes& b) { return {a.v - b.v}; }
  CORDON_INLINE friend Lanes operator*(const Lanes& a, const Lanes& b) { return {a.v * b.v}; }
  CORDON_INLINE friend Lanes operator*(double a, const Lanes& b) { return {a * b.v}; }
  CORDON_INLINE friend Lanes operator*(const Lanes& a, double b) { return {a.v * b}; }

  Register v;
};

CORDON_INLINE const Lanes& at(const double* entries) { return *reinterpret_cast<const Lanes*>(entries); }
CORDON_INLINE Lanes& at(double* entries) { return *reinterpret_cast<Lanes*>(entries); }
CORDON_INLINE double sum_of(const Lanes& v) { return (v[0] + v[2]) + (v[1] + v[3]); }

// a >= b ? then : otherwise
CORDON_INLINE Lanes if_at_least(const Lanes& a, const Lanes& b, const Lanes& then, const Lanes& otherwise) {
  return {a.v >= b.v ? then.v : otherwise.v};
}
CORDON_INLINE double if_at_least(double a, double b, double then, double otherwise) {
  return a >= b ? then : otherwise;
}

// Calls visit(i) for the fewer than kWidth rows that whole lanes leave over.
template <class Visit>
CORDON_INLINE void for_rest(Index first, Index size, Visit visit) {
#pragma GCC unroll 3
  for (Index left = 0; left < kWidth - 1; ++left) {
    if (first + left >= size) break;
    visit(first + left);
  }
}

struct LanesAt {
  Index i;
  const Lanes& operator()(const double* array) const { return at(array + i); }
  Lanes& operator()(double* array) const { return at(array + i); }
};

// Calls body(at) to cover arrays of this size, where at(array) refers to the next lanes or the next entry.
template <class Body>
CORDON_INLINE void for_each(Index size, Body body) {
  Index i = 0;
#pragma GCC unroll 2
  for (; i + kWidth <= size; i += kWidth) body(LanesAt{i});
  for_rest(i, size, [&](Index last) { body([last](auto* array) -> auto& { return array[last]; }); });
}

// out += weight * v
CORDON_INLINE void add_multiple(Index size, double weight, const double* v, double* out) {
  for_each(size, [&](auto at) { at(out) += weight * at(v); });
}

CORDON_INLINE double dot(Index size, const double* a, const double* b) {
  Lanes sum{};
  Index i = 0;
  if (size >= 4 * kWidth) {
    Lanes second{};
    Lanes third{};
    Lanes fourth{};
    for (; i + 4 * kWidth <= size; i += 4 * kWidth) {
      sum += at(a + i) * at(b + i);
      second += at(a + i + kWidth) * at(b + i + kWidth);
      third += at(a + i + 2 * kWidth) * at(b + i + 2 * kWidth);
      fourth += at(a + i + 3 * kWidth) * at(b + i + 3 * kWidth);
    }
    sum = (sum + second) + (third + fourth);
  }
  for (; i + kWidth <= size; i += kWidth) sum += at(a + i) * at(b + i);
  double rest = 0;
  for_rest(i, size, [&](Index last) { rest += a[last] * b[last]; });
  return sum_of(sum) + rest;
}

// Part of a matrix that is stored by columns.
struct Block {
  const double* entries;
  Index rows;
  Index cols;
  Index stride;

  const double* column(Index j) const { return entries + j * stride; }
};

CORDON_INLINE Block block_of(const DenseMatrix& a, Index row, Index col, Index rows, Index cols) {
  return {a.data() + row + col * a.rows(), rows, cols, a.rows()};
}

// Calls store(j, (column j)'v) for this many columns from `first` on.
template <int count, class Store>
CORDON_INLINE void dot_some_columns(const Block& a, Index first, const double* v, Store store) {
  Lanes wide[count] = {};
  std::array<double, count> rest{};
  Index i = 0;
  for (; i + kWidth <= a.rows; i += kWidth) {
    for (int k = 0; k < count; ++k) wide[k] += at(a.column(first + k) + i) * at(v + i);
  }
  for_rest(i, a.rows, [&](Index last) {
    for (int k = 0; k < count; ++k) rest[k] += a.column(first + k)[last] * v[last];
  });
  for (int k = 0; k < count; ++k) store(first + k, sum_of(wide[k]) + rest[k]);
}

// Calls store(j, (column j)'v) for every column.
template <class Store>
CORDON_INLINE void dot_columns(const Block& a, const double* v, Store store) {
  Index j = 0;
  for (; j + 4 <= a.cols; j += 4) dot_some_columns<4>(a, j, v, store);
  if (j + 2 <= a.cols) dot_some_columns<2>(a, j, v, store), j += 2;
  if (j < a.cols) dot_some_columns<1>(a, j, v, store);
}

// out += weight * A v, in `count` times four rows from `first` on.
template <int count>
CORDON_INLINE void add_some_rows(const Block& a, Index first, const double* v, Index v_stride, double weight,
                                 double* out) {
  Lanes sums[count] = {};
  for (Index j = 0; j < a.cols; ++j) {
    for (int k = 0; k < count; ++k) sums[k] += at(a.column(j) + first + k * kWidth) * v[j * v_stride];
  }
  for (int k = 0; k < count; ++k) at(out + first + k * kWidth) += weight * sums[k];
}

// out += weight * A v, where the entries of v lie `v_stride` apart.
CORDON_INLINE void add_columns(const Block& a, const double* v, Index v_stride, double weight, double* out) {
  Index i = 0;
  for (; i + 4 * kWidth <= a.rows; i += 4 * kWidth) add_some_rows<4>(a, i, v, v_stride, weight, out);
  if (i + 2 * kWidth <= a.rows) add_some_rows<2>(a, i, v, v_stride, weight, out), i += 2 * kWidth;
  if (i + kWidth <= a.rows) add_some_rows<1>(a, i, v, v_stride, weight, out), i += kWidth;
  if (i == a.rows) return;
  // The last three rows at most; one that is not there repeats the one before.
  const std::array rows{i, std::min(i + 1, a.rows - 1), a.rows - 1};
  std::array<double, 3> sums{};
  for (Index j = 0; j < a.cols; ++j) {
    for (int k = 0; k < 3; ++k) sums[k] += a.column(j)[rows[k]] * v[j * v_stride];
  }
  for_rest(i, a.rows, [&](Index last) { out[last] += weight * sums[last - i]; });
}

}  // namespace cordon::lanes
