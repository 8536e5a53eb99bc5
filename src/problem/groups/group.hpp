// One formula, applied to many small sets of variables.
#pragma once

#include <functional>

#include "linalg/blocks/block_matrix.hpp"
#include "problem/box.hpp"
#include "problem/losses/loss.hpp"

namespace cordon {

// The arguments of cordon_group_fn.
struct GroupCall {
  Index first = 0;
  Index count = 0;
  double* x = nullptr;
  double* values = nullptr;
  double* jacobians = nullptr;
  const double* weights = nullptr;
  double* hessians = nullptr;
};

// Copies share the tables.
struct Group {
  enum class Kind { objective, residuals, constraints };

  Index outputs() const { return table->blocks * table->outputs; }
  // The residuals or constraints that it adds.
  Index new_rows() const { return kind == Kind::objective || rows ? 0 : outputs(); }

  String name;
  Kind kind = Kind::objective;
  Index base = 0;  // from which its user counts
  int order = 0;   // of the derivatives that the formula gives
  std::function<int(const GroupCall&)> formula;
  std::shared_ptr<const BlockTable> table;
  std::shared_ptr<const Indices> rows;  // the earlier constraints to which the outputs are added, if any
  std::shared_ptr<const Loss> loss;     // of a block's norm; null for the problem's own loss
  Box limits;
};

inline Index rows_of_groups(std::span<const Group> groups, Group::Kind kind) {
  Index rows = 0;
  for (const Group& group : groups) rows += group.kind == kind ? group.new_rows() : 0;
  return rows;
}

}  // namespace cordon
