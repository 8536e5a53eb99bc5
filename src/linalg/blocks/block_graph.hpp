// The structure of A'A for a matrix of blocks.
#pragma once

#include "linalg/blocks/block_matrix.hpp"
#include "linalg/blocks/tangent_bases.hpp"

namespace cordon {

// Lists of small integers, end to end.
class Lists {
 public:
  using Int = BlockTable::Int;

  Index count() const { return std::ssize(starts_) - 1; }
  std::span<const Int> operator[](Index k) const {
    return {entries_.data() + starts_[k], entries_.data() + starts_[k + 1]};
  }
  // `generate(add)` calls add(list, entry) for all entries, and is called twice.
  template <class Generate>
  static Lists from(Index count, Generate generate) {
    Lists lists;
    lists.starts_.assign(count + 2, 0);
    generate([&](Index list, Index) { ++lists.starts_[list + 2]; });
    for (Index k = 2; k < count + 2; ++k) lists.starts_[k] += lists.starts_[k - 1];
    lists.entries_.resize(lists.starts_.back());
    generate([&](Index list, Index entry) {
      lists.entries_[lists.starts_[list + 1]++] = static_cast<Int>(entry);
    });
    lists.starts_.pop_back();
    return lists;
  }

 private:
  Indices starts_{0};
  List<Int> entries_;
};

// A cluster is a run of variables that always come together, and in one order, as those of a camera or a
// point do. Some clusters are independent: no block has two of them, so each can be eliminated on its own.
// The others are kept. A star is an independent cluster with its blocks, or a block that has none.
class BlockGraph {
 public:
  using Int = BlockTable::Int;

  // A block, by its number among those of all parts.
  struct Block {
    const Int* variables;
    Index inputs;
    Index outputs;
    Index first_row;
    Index first_slot;
  };

  // The pattern must outlive the graph.
  explicit BlockGraph(const BlockPattern& pattern);

  Index variables() const { return pattern_.cols; }
  Index clusters() const { return members_.count(); }
  std::span<const Int> members(Index cluster) const { return members_[cluster]; }
  Index cluster_of(Index variable) const { return cluster_of_[variable]; }
  bool is_eliminated(Index cluster) const { return is_eliminated_[cluster] != 0; }

  Block block(Index number) const {
    std::size_t p = 0;
    for (; number >= pattern_.parts[p].table->blocks; ++p) number -= pattern_.parts[p].table->blocks;
    const auto& [table, first_row, first_slot] = pattern_.parts[p];
    return {table->variables_of(number), table->inputs, table->outputs, first_row + number * table->outputs,
            first_slot + number * table->outputs * table->inputs};
  }
  // Calls visit(cluster, input) for each cluster of the block, with the place of its first member.
  template <class Visit>
  CORDON_INLINE void for_each_cluster(const Block& block, Visit visit) const {
    for (Index input = 0; input < block.inputs;) {
      const Index cluster = cluster_of(block.variables[input]);
      visit(cluster, input);
      input += std::ssize(members(cluster));
    }
  }

  Index stars() const { return stars_.count(); }
  // The independent cluster of a star. Those of the first stars have one, and the rest -1.
  Index centre(Index star) const { return star < std::ssize(centres_) ? centres_[star] : -1; }
  std::span<const Int> blocks_of(Index star) const { return stars_[star]; }

  const Indices& kept() const { return kept_; }
  // The lower triangle of the Schur complement, with a row for each of the kept clusters.
  SparsePattern reduced_pattern() const;

 private:
  void find_clusters();
  void choose_independent(const Lists& blocks_of_clusters);
  void find_stars(const Lists& blocks_of_clusters);

  const BlockPattern& pattern_;
  Index blocks_ = 0;
  List<Int> cluster_of_;
  Lists members_;
  List<char> is_eliminated_;
  Indices centres_;
  Indices kept_;
  Lists stars_;
};

// For each variable, the one that follows it in its cluster, or -1.
List<BlockTable::Int> find_successors(const BlockPattern& pattern);

}  // namespace cordon
