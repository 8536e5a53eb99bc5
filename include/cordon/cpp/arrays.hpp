// Vectors, and the patterns of matrices.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "status.hpp"

namespace cordon {
inline namespace v1 {

using Index = std::int64_t;
using View = std::span<const double>;
using Span = std::span<double>;
using Vector = std::vector<double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();

namespace detail {

template <class Array>
concept ArrayOfReals = std::convertible_to<decltype(std::data(std::declval<const Array&>())), const double*>;

template <class Range>
concept RangeOfIntegers = std::integral<std::decay_t<decltype(*std::begin(std::declval<const Range&>()))>>;

}  // namespace detail

// An argument of reals: a braced list, or anything with data() and size(). Like a span, it owns nothing.
// Where C takes a null array, give {}.
class Reals : public View {
 public:
  Reals() = default;
  Reals(std::initializer_list<double> values) : View(values.begin(), values.size()) {}
  template <detail::ArrayOfReals Array>
  Reals(const Array& values) : View(std::data(values), static_cast<std::size_t>(std::size(values))) {}
};

// A copy of a braced list or a range of integers, of any width.
class Indices : public std::vector<Index> {
 public:
  Indices() = default;
  Indices(std::initializer_list<Index> values) : vector(values) {}
  template <detail::RangeOfIntegers Range>
  Indices(const Range& values) : vector(std::begin(values), std::end(values)) {}
};

namespace detail {

inline void require_size(const char* name, Index size, Index needed) {
  if (size == needed) return;
  refuse(std::string(name) + " has " + std::to_string(size) + " entries, but needs " +
         std::to_string(needed));
}

template <class Real>
Real* sized(const char* name, std::span<Real> values, Index needed) {
  require_size(name, std::ssize(values), needed);
  return values.data();
}

inline const double* sized_or_null(const char* name, View values, Index needed) {
  return values.empty() ? nullptr : sized(name, values, needed);
}

template <class Real>
std::span<Real> span_of(Real* values, Index count) {
  return {values, static_cast<std::size_t>(count)};
}

inline Vector zeros(Index count) { return Vector(static_cast<std::size_t>(count)); }

inline Index area(Index rows, Index cols) {
  if (rows < 0 || cols < 0 || (cols > 0 && rows > std::numeric_limits<Index>::max() / cols))
    refuse("a matrix cannot have " + std::to_string(rows) + " rows and " + std::to_string(cols) + " columns");
  return rows * cols;
}

}  // namespace detail

// Where the values of a matrix go, in the order in which they come.
class Pattern {
 public:
  static Pattern dense_rows() { return {CORDON_DENSE_ROWS, {}, {}}; }
  static Pattern dense_columns() { return {CORDON_DENSE_COLUMNS, {}, {}}; }
  static Pattern coordinate(Indices rows, Indices cols) {
    detail::require_size("cols", std::ssize(cols), std::ssize(rows));
    return {CORDON_COORDINATE, std::move(rows), std::move(cols)};
  }
  static Pattern csr(Indices starts, Indices cols) {
    return {CORDON_CSR, std::move(starts), std::move(cols)};
  }
  static Pattern csc(Indices starts, Indices rows) {
    return {CORDON_CSC, std::move(rows), std::move(starts)};
  }

  // The same indices and starts, counted from 1.
  [[nodiscard]] Pattern one_based() const {
    Pattern pattern = *this;
    pattern.base_ = CORDON_ONE_BASED;
    return pattern;
  }

  bool is_dense() const { return layout_ == CORDON_DENSE_ROWS || layout_ == CORDON_DENSE_COLUMNS; }
  // How many values an m by n matrix has.
  Index value_count(Index m, Index n) const { return is_dense() ? detail::area(m, n) : count(); }

  // The four arguments that describe an m by n matrix to a C call.
  struct Arguments {
    int layout;
    Index count;
    const Index* rows;
    const Index* cols;
  };
  Arguments arguments(Index m, Index n) const {
    if (layout_ == CORDON_CSR) require_starts(rows_, m);
    if (layout_ == CORDON_CSC) require_starts(cols_, n);
    return {layout_ + base_, count(), rows_.data(), cols_.data()};
  }

 private:
  Pattern(int layout, Indices rows, Indices cols)
      : layout_(layout), rows_(std::move(rows)), cols_(std::move(cols)) {}

  Index count() const { return std::ssize(layout_ == CORDON_CSC ? rows_ : cols_); }
  static void require_starts(const Indices& starts, Index lines) {
    if (std::ssize(starts) - 1 == lines) return;
    detail::refuse("starts has " + std::to_string(starts.size()) + " entries, but needs one more than " +
                   std::to_string(lines));
  }

  int layout_;
  int base_ = 0;
  Indices rows_;
  Indices cols_;
};

}  // namespace v1
}  // namespace cordon
