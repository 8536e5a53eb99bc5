#pragma once

#include "linalg/factors/short_columns.hpp"

namespace cordon {

// All of a sparse L D L' that follows from its pattern: where each value lies, and what updates what.
// Numbers are in the order of elimination.
class LdlPlan {
 public:
  // The rows from `first` on of an earlier supernode, of which `count` are columns of this one.
  struct Update {
    Index32 source;
    Index32 first;
    Index32 count;
  };
  // An update has at most this many columns, which bounds both its workspace and the waste above the
  // diagonal.
  static constexpr Index kWidestUpdate = 256;

  // Some column, and those after it in its supernode.
  struct Columns {
    Index first_value;
    std::span<const Index32> rows;  // of the supernode
    Index width;                    // likewise

    Index place_of(Index row) const {
      const Index place = row - rows[0];
      return place < width ? place : std::lower_bound(rows.begin() + width, rows.end(), row) - rows.begin();
    }
  };

  // For a caller that assembles the matrix in place.
  explicit LdlPlan(Supernodes shape);
  // `lower` is a lower triangle with every diagonal entry.
  LdlPlan(Supernodes shape, const SparsePattern& lower);

  const Supernodes& shape() const { return shape_; }
  const ShortColumns& short_columns() const { return short_columns_; }
  Index entries() const { return first_values_.back(); }
  Index first_value(Index s) const { return first_values_[s]; }
  std::span<const Index32> rows(Index s) const {
    return std::span(shape_.rows).subspan(shape_.first_rows[s], shape_.height(s));
  }
  std::span<const Update> updates(Index s) const {
    return std::span(updates_).subspan(first_updates_[s], first_updates_[s + 1] - first_updates_[s]);
  }
  Columns columns_from(Index col) const {
    if (col < shape_.short_count()) {
      const Index32 first = shape_.short_starts[col];
      return {first, std::span(shape_.rows).subspan(first, shape_.short_starts[col + 1] - first), 1};
    }
    const Index s = owners_[col - shape_.short_count()];
    return {first_values_[s] + (col - shape_.first_columns[s]) * shape_.height(s), rows(s), shape_.width(s)};
  }

  // Calls visit(slot) with the places among the values of some ascending rows, in the column of the first.
  template <class Visit>
  void for_each_slot(std::span<const Index32> rows, Visit visit) const {
    const Columns columns = columns_from(rows[0]);
    const bool is_short = rows[0] < shape_.short_count();
    Index place = 0;
    for (const Index32 row : rows) {
      while (is_short && columns.rows[place] < row) ++place;
      if (columns.rows[place] != row) place = columns.place_of(row);
      visit(columns.first_value + place++);
    }
  }

  // Writes the matrix, which has these values in the order of its pattern, plus diag(shifts).
  template <class Real>
  void load(View matrix, View shifts, std::span<Real> values) const {
    std::fill(values.begin(), values.end(), Real{0});
    for (std::size_t k = 0; k < slots_.size(); ++k) values[slots_[k]] = Real{matrix[k]};
    for (std::size_t j = 0; j < shifts.size(); ++j) values[diagonal_slots_[j]] -= Real{-shifts[j]};
  }

 private:
  void plan_updates();

  Supernodes shape_;
  Indices first_values_;
  Indices32 owners_;       // the supernode of each column that is not short
  Indices first_updates_;  // of each supernode
  List<Update> updates_;
  ShortColumns short_columns_;
  Indices slots_;           // among the values, of the matrix's entries
  Indices diagonal_slots_;  // likewise
};

// Null if one factorization in this order would take more than `most_flops`.
std::shared_ptr<const LdlPlan> plan_ldl(const SparsePattern& lower, std::span<const Index32> order,
                                        double most_flops = kInfinity);

}  // namespace cordon
