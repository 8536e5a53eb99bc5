#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// Where each of the user's values belongs in a matrix.
class Layout {
 public:
  enum class Form { dense_rows, dense_columns, sparse, blocks };

  Layout(Index rows, Index cols);  // dense, by columns
  Layout(Index rows, Index cols, Coordinates entries);
  explicit Layout(std::shared_ptr<const BlockPattern> blocks);
  // Reads and checks a layout as the ABI gives it.
  Layout(Index rows, Index cols, int code, Index count, const Index* row_array, const Index* col_array);
  // The same for a symmetric matrix, which if sparse must not give an entry and its mirror image.
  static Layout symmetric(Index n, int code, Index count, const Index* row_array, const Index* col_array);

  Index rows() const { return rows_; }
  Index cols() const { return cols_; }
  Form form() const { return form_; }
  bool is_dense() const { return form_ < Form::sparse; }
  const std::shared_ptr<const BlockPattern>& blocks() const { return blocks_; }  // null for any other form
  Index count() const { return is_dense() ? rows_ * cols_ : blocks_ ? blocks_->entries : entries_->size(); }

  // Calls visit(row, col, k) for the user's k-th value, in order.
  template <class Visit>
  void for_each(Visit visit) const {
    Index k = 0;
    if (form_ == Form::blocks) {
      blocks_->for_each(visit);
    } else if (form_ == Form::sparse) {
      for (const Coordinates& at = *entries_; k < at.size(); ++k) visit(at.rows[k], at.cols[k], k);
    } else if (form_ == Form::dense_rows) {
      for (Index i = 0; i < rows_; ++i) {
        for (Index j = 0; j < cols_; ++j) visit(i, j, k++);
      }
    } else {
      for (Index j = 0; j < cols_; ++j) {
        for (Index i = 0; i < rows_; ++i) visit(i, j, k++);
      }
    }
  }

 private:
  void check_size() const;
  void read_entries(int format, Index base, Index count, const Index* row_array, const Index* col_array);
  bool lists_everything_in_order(Form form, Index base, const Index* row_array, const Index* col_array) const;

  Index rows_;
  Index cols_;
  Form form_ = Form::dense_columns;
  std::shared_ptr<const Coordinates> entries_;  // shared by copies; null unless sparse
  std::shared_ptr<const BlockPattern> blocks_;
};

// Sizes above this are refused: no memory holds them, and sums of a few of them cannot overflow.
inline constexpr Index kLargestSize = Index{1} << 40;

// Throws unless least <= size <= kLargestSize.
void check_size(const char* name, Index size, Index least);
// Throws unless 0 <= variable < n.
void require_variable(Index variable, Index n);
// Throws unless the array is there and all of its entries are finite.
View finite_array(const char* name, const double* values, Index count);

}  // namespace cordon
