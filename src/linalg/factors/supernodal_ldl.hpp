#pragma once

#include "linalg/factors/supernodes.hpp"

namespace cordon {

// L D L' of a sparse matrix that needs no pivoting, such as a quasi-definite one, by the left-looking
// supernodal method of Ng and Peyton (1993). CHOLMOD orders and analyses the pattern. Its own supernodal
// factor takes only definite matrices, and on plane meshes, whose supernodes are small, up to three times as
// long.
class SupernodalLdl {
 public:
  using Int = Supernodes::Int;

  // `lower` is a lower triangle with every diagonal entry.
  SupernodalLdl(const SparsePattern& lower, Supernodes shape);
  // For a caller that assembles the matrix in place.
  explicit SupernodalLdl(Supernodes shape);

  struct Pivots {
    Index negative = 0;
    double largest = 0;  // infinite if one is zero or not finite

    bool are_positive() const { return negative == 0 && std::isfinite(largest); }
  };
  // The matrix has these values, in the order of its pattern, plus diag(shifts). Gives up once more than
  // `most_negative` pivots are negative.
  Pivots factor(View values, View shifts, Index most_negative);

  // The storage of some column, and of those after it in its supernode. Numbers are in the order of
  // elimination.
  struct Storage {
    const Int* rows;
    Index width;
    Index height;
    double* column;

    Index stride() const { return height; }
    double* at(Index row) const {
      const Index place = row - rows[0];
      return column + (place < width ? place : std::lower_bound(rows + width, rows + height, row) - rows);
    }
  };
  Storage columns_from(Index col) {
    const Block owner = block(plan_->owners[col]);
    return {owner.rows, owner.width, owner.height, owner.values + (col - owner.first) * owner.height};
  }
  void clear() { fill(values_, 0); }
  Pivots factor_in_place(Index most_negative);

  // Overwrites b with the solution.
  void solve(Span b);

  double flops() const { return shape_.flops; }
  double entries() const { return static_cast<double>(values_.size()); }

 private:
  // A supernode's entries, by columns. D takes the place of L's unit diagonal.
  struct Block {
    double* values;
    const Int* rows;
    Index first;  // column
    Index width;
    Index height;
  };
  // Some columns of a block, from their first pivot down.
  struct Columns {
    const double* corner;
    Index stride;
    Index width;
  };
  // The rows from `first` on of an earlier supernode, of which `count` are columns of this one.
  struct Update {
    Int source;
    Int first;
    Int count;
  };

  struct Plan {
    List<Int> owners;       // the supernode of each column
    Indices first_updates;  // of each supernode
    List<Update> updates;
  };
  struct Loading {
    Indices slots;           // in the factor, of the matrix's entries
    Indices diagonal_slots;  // likewise
  };

  Block block(Index s) {
    return {values_.data() + first_values_[s], shape_.rows.data() + shape_.first_rows[s],
            shape_.first_columns[s], shape_.width(s), shape_.height(s)};
  }
  void make_room();
  void plan_updates();
  void plan_loading(const SparsePattern& lower);
  void apply_update(const Update& update, const Block& target);
  void subtract_product(const Columns& source, Index first_row, Index count, Index height, double* out,
                        Index stride);
  void scatter_product(const Int* rows, Index count, Index height, const Block& target);
  void factor_columns(const Block& block, Index first, Index end);
  void solve_forward(Span x);
  void solve_backward(Span x);

  Supernodes shape_;
  Indices first_values_;
  Vector values_;
  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<const Loading> loading_;
  List<Int> places_;           // of each row, in the supernode under way
  List<Int> relative_places_;  // of the rows of the update under way
  List<Int> runs_;
  Vector scaled_rows_;
  Vector product_;
  Vector permuted_;
  Vector gathered_;
};

}  // namespace cordon
