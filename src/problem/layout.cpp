#include "problem/layout.hpp"

#include "problem/status.hpp"

namespace cordon {
namespace {

Indices32 read_indices(const char* name, const Index* given, Index count, Index base, Index limit) {
  if (given == nullptr && count > 0) fail(Fault::argument, name, " is null, but count = ", count);
  Indices32 indices(count);
  for (Index k = 0; k < count; ++k) {
    if (given[k] < base || given[k] - base >= limit) {
      fail(Fault::argument, name, "[", k, "] = ", given[k], " is outside ", base, "..", limit - 1 + base);
    }
    indices[k] = static_cast<Index32>(given[k] - base);
  }
  return indices;
}

// The line of each entry of a compressed layout, from the positions at which the lines start.
Indices32 expand_starts(const char* name, const Index* starts, Index lines, Index count, Index base) {
  if (starts == nullptr && count == 0) return {};
  if (starts == nullptr) fail(Fault::argument, name, " is null, but count = ", count);
  if (starts[0] != base)
    fail(Fault::argument, name, "[0] = ", starts[0], ", but the first start must be ", base);
  for (Index line = 0; line < lines; ++line) {
    if (starts[line + 1] < starts[line]) {
      fail(Fault::argument, name, "[", line + 1, "] = ", starts[line + 1],
           " is less than the start before it");
    }
  }
  if (starts[lines] != count + base) {
    fail(Fault::argument, name, "[", lines, "] = ", starts[lines], ", but count = ", count, " needs ",
         count + base);
  }
  Indices32 line_of(count);
  for (Index line = 0; line < lines; ++line) {
    std::fill_n(line_of.begin() + (starts[line] - base), starts[line + 1] - starts[line], line);
  }
  return line_of;
}

void refuse_mirrored_entries(const Coordinates& entries, Index base) {
  const auto in_triangle = [&](auto order) {
    return std::equal(entries.rows.begin(), entries.rows.end(), entries.cols.begin(), order);
  };
  if (in_triangle(std::greater_equal<>()) || in_triangle(std::less_equal<>())) return;
  List<std::pair<Index, Index>> above;
  for (Index k = 0; k < entries.size(); ++k) {
    if (entries.rows[k] < entries.cols[k]) above.emplace_back(entries.rows[k], entries.cols[k]);
  }
  std::sort(above.begin(), above.end());
  for (Index k = 0; k < entries.size(); ++k) {
    const Index i = entries.rows[k];
    const Index j = entries.cols[k];
    if (std::binary_search(above.begin(), above.end(), std::pair(j, i))) {
      fail(Fault::argument, "both (", i + base, ", ", j + base, ") and (", j + base, ", ", i + base,
           ") are given; a sparse symmetric matrix takes one triangle");
    }
  }
}

Index base_of(int code) { return code >= CORDON_ONE_BASED ? 1 : 0; }

}  // namespace

void check_size(const char* name, Index size, Index least) {
  if (size < least) fail(Fault::argument, name, " = ", size, " must be at least ", least);
  if (size > kLargestSize) fail(Fault::argument, name, " = ", size, " is too large for any memory");
}

void require_variable(Index variable, Index n) {
  if (variable < 0 || variable >= n)
    fail(Fault::argument, "there is no variable ", variable, "; they count from 0 to ", n - 1);
}

View finite_array(const char* name, const double* values, Index count) {
  if (values == nullptr && count > 0) fail(Fault::argument, name, " is null");
  for (Index k = 0; k < count; ++k) {
    if (std::isnan(values[k])) fail(Fault::argument, name, "[", k, "] is NaN");
    if (std::isinf(values[k])) fail(Fault::argument, name, "[", k, "] is infinite");
  }
  return {values, static_cast<std::size_t>(count)};
}

Layout::Layout(Index rows, Index cols) : rows_(rows), cols_(cols) { check_size(); }

Layout::Layout(Index rows, Index cols, Coordinates entries)
    : rows_(rows),
      cols_(cols),
      form_(Form::sparse),
      entries_(make_recycled<const Coordinates>(std::move(entries))) {
  check_size();
}

Layout::Layout(std::shared_ptr<const BlockPattern> blocks)
    : rows_(blocks->rows), cols_(blocks->cols), form_(Form::blocks), blocks_(std::move(blocks)) {}

Layout::Layout(Index rows, Index cols, int code, Index count, const Index* row_array, const Index* col_array)
    : rows_(rows), cols_(cols) {
  const Index base = base_of(code);
  const int format = code - static_cast<int>(base) * CORDON_ONE_BASED;
  if (format < CORDON_DENSE_ROWS || format > CORDON_CSC) {
    fail(Fault::argument, "layout = ", code, " is none of CORDON_DENSE_ROWS, CORDON_DENSE_COLUMNS, ",
         "CORDON_COORDINATE, CORDON_CSR and CORDON_CSC, with or without CORDON_ONE_BASED");
  }
  if (format <= CORDON_DENSE_COLUMNS) {
    form_ = format == CORDON_DENSE_ROWS ? Form::dense_rows : Form::dense_columns;
    check_size();
  } else {
    read_entries(format, base, count, row_array, col_array);
  }
}

void Layout::check_size() const {
  if (!is_dense() && std::max(rows_, cols_) > kLargestSparseOrder) {
    fail(Fault::memory, "a sparse ", rows_, " by ", cols_, " matrix is too large: it may have ",
         kLargestSparseOrder, " rows and columns; give products in its place");
  }
  if (is_dense() && cols_ > 0 && rows_ > kLargestSize / cols_) {
    fail(Fault::memory, "a dense ", rows_, " by ", cols_,
         " matrix is too large for any memory; use a sparse layout");
  }
}

// A dense matrix in coordinate form then needs no copy of its indices, which are twice its size.
bool Layout::lists_everything_in_order(Form form, Index base, const Index* row_array,
                                       const Index* col_array) const {
  const bool by_rows = form == Form::dense_rows;
  const Index* outer = by_rows ? row_array : col_array;
  const Index* inner = by_rows ? col_array : row_array;
  for (Index line = 0, k = 0; line < (by_rows ? rows_ : cols_); ++line) {
    for (Index place = 0; place < (by_rows ? cols_ : rows_); ++place, ++k) {
      if (outer[k] != line + base || inner[k] != place + base) return false;
    }
  }
  return true;
}

void Layout::read_entries(int format, Index base, Index count, const Index* row_array,
                          const Index* col_array) {
  cordon::check_size("count", count, 0);
  const bool may_be_full = format == CORDON_COORDINATE && row_array != nullptr && col_array != nullptr &&
                           rows_ != cols_ && cols_ > 0 && count % cols_ == 0 && count / cols_ == rows_;
  for (const Form form : {Form::dense_rows, Form::dense_columns}) {
    form_ = form;
    if (may_be_full && lists_everything_in_order(form, base, row_array, col_array)) return;
  }
  form_ = Form::sparse;
  check_size();
  Coordinates entries;
  entries.rows = format == CORDON_CSR ? expand_starts("rows", row_array, rows_, count, base)
                                      : read_indices("rows", row_array, count, base, rows_);
  entries.cols = format == CORDON_CSC ? expand_starts("cols", col_array, cols_, count, base)
                                      : read_indices("cols", col_array, count, base, cols_);
  entries_ = make_recycled<const Coordinates>(std::move(entries));
}

Layout Layout::symmetric(Index n, int code, Index count, const Index* row_array, const Index* col_array) {
  Layout layout(n, n, code, count, row_array, col_array);
  if (layout.entries_) refuse_mirrored_entries(*layout.entries_, base_of(code));
  return layout;
}

}  // namespace cordon
