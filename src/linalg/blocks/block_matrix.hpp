// A sparse matrix whose rows come in small dense blocks, each over a few columns.
#pragma once

#include <memory>

#include "linalg/vector.hpp"

namespace cordon {

// Blocks of one shape, and the variables of each. A variable may come twice in a block.
struct BlockTable {
  using Int = std::int32_t;

  Index entries() const { return blocks * outputs * inputs; }
  const Int* variables_of(Index block) const { return variables.data() + block * inputs; }

  Index blocks = 0;
  Index inputs = 0;
  Index outputs = 0;
  List<Int> variables;
};

// The values lie block after block, each by rows. There are no indices but those of the tables.
struct BlockPattern {
  struct Part {
    std::shared_ptr<const BlockTable> table;
    Index first_row;
    Index first_slot;
  };

  void append(std::shared_ptr<const BlockTable> table) {
    parts.push_back({std::move(table), rows, entries});
    rows += parts.back().table->blocks * parts.back().table->outputs;
    entries += parts.back().table->entries();
  }

  // Calls visit(row, col, slot) for each entry, in order.
  template <class Visit>
  void for_each(Visit visit) const {
    for (const auto& [table, first_row, first_slot] : parts) {
      for (Index block = 0, row = first_row, slot = first_slot; block < table->blocks; ++block) {
        const BlockTable::Int* variables = table->variables_of(block);
        for (const Index end = row + table->outputs; row < end; ++row) {
          for (Index i = 0; i < table->inputs; ++i) visit(row, Index{variables[i]}, slot++);
        }
      }
    }
  }

  Index cols = 0;
  Index rows = 0;
  Index entries = 0;
  List<Part> parts;
};

// Copies share the pattern.
class BlockMatrix {
 public:
  BlockMatrix() = default;
  explicit BlockMatrix(std::shared_ptr<const BlockPattern> pattern);  // of zeros

  bool has_pattern() const { return pattern_ != nullptr; }
  const BlockPattern& pattern() const { return *pattern_; }
  Span values() { return values_; }
  View values() const { return values_; }

  void multiply(View v, Span out) const;
  void multiply_transposed(View v, Span out) const;
  // out = A' diag(weights) A v, in one pass. Empty weights are ones.
  void multiply_normal(View weights, View v, Span out) const;
  void sum_column_squares(Span out) const;

  friend void swap(BlockMatrix& a, BlockMatrix& b) noexcept {
    a.pattern_.swap(b.pattern_);
    a.values_.swap(b.values_);
  }

 private:
  std::shared_ptr<const BlockPattern> pattern_;
  Vector values_;
};

}  // namespace cordon
