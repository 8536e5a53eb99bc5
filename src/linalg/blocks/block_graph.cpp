#include "linalg/blocks/block_graph.hpp"

#include <numeric>

namespace cordon {

List<BlockTable::Int> find_successors(const BlockPattern& pattern) {
  using Int = BlockTable::Int;
  constexpr Int kNone = -1;
  constexpr Int kUnseen = -2;
  List<Int> next(pattern.cols, kUnseen);
  List<Int> previous(pattern.cols, kUnseen);
  const auto note = [&](Int& neighbour, Int seen) {
    neighbour = neighbour == kUnseen || neighbour == seen ? seen : kNone;
  };
  for (const BlockPattern::Part& part : pattern.parts) {
    const Index inputs = part.table->inputs;
    for (Index block = 0; block < part.table->blocks; ++block) {
      const Int* variables = part.table->variables_of(block);
      for (Index i = 0; i < inputs; ++i) {
        note(previous[variables[i]], i > 0 ? variables[i - 1] : kNone);
        note(next[variables[i]], i + 1 < inputs ? variables[i + 1] : kNone);
      }
    }
  }
  for (Index j = 0; j < pattern.cols; ++j) {
    if (next[j] < 0 || previous[next[j]] != j) next[j] = kNone;
  }
  return next;
}

BlockGraph::BlockGraph(const BlockPattern& pattern) : pattern_(pattern) {
  for (const BlockPattern::Part& part : pattern.parts) blocks_ += part.table->blocks;
  find_clusters();
  const Lists blocks_of_clusters = Lists::from(clusters(), [&](auto add) {
    Indices last_block(clusters(), -1);
    for (Index b = 0; b < blocks_; ++b) {
      for_each_cluster(block(b), [&](Index cluster, Index) {
        if (std::exchange(last_block[cluster], b) != b) add(cluster, b);
      });
    }
  });
  choose_independent(blocks_of_clusters);
  find_stars(blocks_of_clusters);
}

void BlockGraph::find_clusters() {
  const List<Int> next = find_successors(pattern_);
  List<char> is_first(pattern_.cols, 1);
  for (const Int j : next) {
    if (j >= 0) is_first[j] = 0;
  }
  cluster_of_.resize(pattern_.cols);
  members_ = Lists::from(std::ranges::count(is_first, 1), [&](auto add) {
    for (Index first = 0, cluster = 0; first < pattern_.cols; cluster += is_first[first++]) {
      for (Index j = first; j >= 0 && is_first[first] != 0; j = next[j]) add(cluster_of_[j] = cluster, j);
    }
  });
}

// Greedily, from the clusters with the fewest blocks. Unless that takes most of the variables, a general
// ordering does better: on a chain or a mesh it takes half of them at most, and fills the rest in.
void BlockGraph::choose_independent(const Lists& blocks_of_clusters) {
  constexpr double kLeastShare = 0.6;
  Indices order(clusters());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {},
                    [&](Index cluster) { return std::pair(blocks_of_clusters[cluster].size(), cluster); });
  is_eliminated_.assign(clusters(), 0);
  List<char> is_taken(blocks_);
  double eliminated = 0;
  for (const Index cluster : order) {
    const auto blocks = blocks_of_clusters[cluster];
    if (std::ranges::any_of(blocks, [&](Int b) { return is_taken[b] != 0; })) continue;
    for (const Int b : blocks) is_taken[b] = 1;
    is_eliminated_[cluster] = 1;
    eliminated += static_cast<double>(members(cluster).size());
  }
  if (eliminated < kLeastShare * static_cast<double>(pattern_.cols)) std::ranges::fill(is_eliminated_, 0);
  for (Index cluster = 0; cluster < clusters(); ++cluster)
    (is_eliminated(cluster) ? centres_ : kept_).push_back(cluster);
}

void BlockGraph::find_stars(const Lists& blocks_of_clusters) {
  List<char> is_alone(blocks_, 1);
  for (const Index cluster : centres_) {
    for (const Int b : blocks_of_clusters[cluster]) is_alone[b] = 0;
  }
  stars_ = Lists::from(std::ssize(centres_) + std::ranges::count(is_alone, 1), [&](auto add) {
    Index star = 0;
    for (; star < std::ssize(centres_); ++star) {
      for (const Int b : blocks_of_clusters[centres_[star]]) add(star, b);
    }
    for (Index b = 0; b < blocks_; ++b) {
      if (is_alone[b] != 0) add(star++, b);
    }
  });
}

// The kept clusters of each star become a clique.
SparsePattern BlockGraph::reduced_pattern() const {
  const Index size = std::ssize(kept_);
  List<Int> row_of_cluster(clusters(), -1);
  for (Index k = 0; k < size; ++k) row_of_cluster[kept_[k]] = static_cast<Int>(k);
  const Lists cliques = Lists::from(stars(), [&](auto add) {
    for (Index star = 0; star < stars(); ++star) {
      for (const Int b : blocks_of(star)) {
        for_each_cluster(block(b), [&](Index cluster, Index) {
          if (!is_eliminated(cluster)) add(star, row_of_cluster[cluster]);
        });
      }
    }
  });
  const Lists stars_of_rows = Lists::from(size, [&](auto add) {
    for (Index star = 0; star < stars(); ++star) {
      for (const Int row : cliques[star]) add(row, star);
    }
  });

  SparsePattern lower{.rows = size, .cols = size};
  Indices seen_in(size, -1);
  for (Index j = 0; j < size; ++j) {
    lower.row_of.push_back(j);
    for (const Int star : stars_of_rows[j]) {
      for (const Int i : cliques[star]) {
        if (i > j && std::exchange(seen_in[i], j) != j) lower.row_of.push_back(i);
      }
    }
    std::sort(lower.row_of.begin() + lower.starts.back(), lower.row_of.end());
    lower.starts.push_back(lower.size());
  }
  return lower;
}

}  // namespace cordon
