#pragma once

#include "linalg/dense_matrix.hpp"

namespace cordon {

// The elimination of Bunch and Parlett (1971): Sun and Yuan (2006), (3.5.7) to (3.5.13).
//
// Each pivot needs the largest entry of all that remains, which seems to forbid putting off updates. But a
// bound serves as well wherever it is too low to matter. So the matrix is cut into strips, each a piece of
// one column with a bound on its entries. A pivot only raises the bounds. A strip takes the updates that it
// has missed, all at once, when its bound passes the largest entry found so far, or when a panel of pivots is
// full. Rows stay in their places until then.
class CompletePivoting {
 public:
  // Overwrites the lower triangle with L and the diagonal of D. Exchanges the entries of `order` as it does
  // rows. `subdiagonal` must hold zeros.
  void factor(DenseMatrix& a, Span subdiagonal, std::span<Index> order);

 private:
  struct Entry {
    Index row = 0;
    Index col = 0;
    double size = 0;
  };

  // Columns that each begin on a cache line. An odd number of lines keeps them out of each other's sets.
  class Panel {
   public:
    void assign_zeros(Index rows, Index cols);
    Index stride() const { return stride_; }
    double* column(Index t) const { return first_ + t * stride_; }
    double& operator()(Index i, Index t) const { return column(t)[i]; }

   private:
    Vector room_;
    double* first_ = nullptr;
    Index stride_ = 0;
  };

  Index next() const { return first_ + count_; }
  Index end_of(Index band) const;
  bool is_live(Index row) const { return place_of_[row] >= next(); }

  void begin_panel();
  bool eliminate(Span subdiagonal);
  void end_panel(std::span<Index> order);

  Entry largest_diagonal() const;
  Entry largest_off_diagonal(double floor);
  CORDON_DISPATCHED void search_band(Index band, Entry& largest);
  void offer_strip(Index band, Index j, Entry& largest) const;
  double catch_up(Index band, Index j);
  CORDON_DISPATCHED void complete_band(Index band);

  CORDON_DISPATCHED void take_column(Index row, Index slot);
  CORDON_DISPATCHED void apply_pivot(Index order);

  DenseMatrix* a_ = nullptr;
  Index n_ = 0;
  Index first_ = 0;  // row of the panel
  Index count_ = 0;  // of its pivots so far
  Vector diagonal_;  // always up to date

  // The order that the rows would be in by now, which breaks ties.
  Indices row_at_;
  Indices place_of_;
  Indices exchanges_;

  Panel multipliers_;  // the panel's columns of L
  Panel columns_;      // of L D, with zeros in the rows that are eliminated

  // With a row for each column of the matrix, and a column for each band of its rows.
  DenseMatrix bounds_;
  DenseMatrix applied_;  // the pivots that the strip has seen
  Index bounded_ = 0;    // the pivots that the bounds cover
  Indices suspects_;
};

}  // namespace cordon
