// The storage behind a quadratic program that is written again and again with the same structure.
#pragma once

#include "subproblem/qp/quadratic_program.hpp"

namespace cordon {

// Fills a matrix from entries that come in the same order each time. The first pass fixes a sparse pattern.
template <class Stored>
class MatrixWriter {
 public:
  void shape(Index rows, Index cols, bool is_dense);

  void begin();
  void add(Index i, Index j, double value) {
    if (is_dense_) {
      matrix_.dense()(i, j) += value;
    } else if (has_pattern_) {
      matrix_.values()[slots_[next_++]] += value;
    } else {
      entries_.add(i, j);
      first_values_.push_back(value);
    }
  }
  const Stored& finish();

 private:
  Index rows_ = 0;
  Index cols_ = 0;
  bool is_dense_ = true;
  bool has_pattern_ = false;
  Stored matrix_;
  Coordinates entries_;
  Vector first_values_;
  Indices slots_;
  std::size_t next_ = 0;
};

// Up to this order, dense storage is the faster whatever a matrix holds.
inline constexpr Index kAlwaysDenseOrder = 32;

struct ProgramShape {
  Index variables = 0;
  Index rows = 0;
  bool has_dense_rows = true;
  bool has_dense_hessian = true;
};

struct ProgramBuilder {
  void shape(const ProgramShape& shape);
  // Starts from free variables, free rows that are not elastic, and zeros elsewhere.
  void begin();
  // The program refers to this builder.
  QuadraticProgram finish();

  Vector gradient;
  Vector lower;
  Vector upper;
  Vector row_lower;
  Vector row_upper;
  Vector penalties;
  Vector start;  // a point that meets the rows that are not elastic
  MatrixWriter<Matrix> rows;
  MatrixWriter<SymmetricMatrix> hessian;  // the lower triangle
};

}  // namespace cordon
