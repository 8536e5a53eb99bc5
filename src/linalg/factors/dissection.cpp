#include "linalg/factors/dissection.hpp"

#include <numeric>

namespace cordon {
namespace {

// The neighbours of each vertex.
SparsePattern graph_of(const SparsePattern& lower) {
  const auto for_each_edge = [&](auto visit) {
    for (auto j = static_cast<Index32>(lower.cols - 1); j >= 0; --j) {
      for (const Index32 i : lower.column(j)) {
        if (i != j) visit(i, j), visit(j, i);
      }
    }
  };
  SparsePattern graph{lower.cols, lower.cols, Indices(lower.cols + 1)};
  for_each_edge([&](Index32 from, Index32) { ++graph.starts[from]; });
  std::partial_sum(graph.starts.begin(), graph.starts.end(), graph.starts.begin());
  graph.row_of.resize(graph.starts.back());
  for_each_edge([&](Index32 from, Index32 to) { graph.row_of[--graph.starts[from]] = to; });
  return graph;
}

class Dissection {
 public:
  explicit Dissection(const SparsePattern& lower)
      : graph_(graph_of(lower)), depths_(lower.cols), marks_(lower.cols), queue_(lower.cols + 1) {
    // A vertex with this many neighbours, which minimum degree calls dense, would leave only three levels.
    const double most_neighbours = 10 * std::sqrt(static_cast<double>(lower.cols));
    for (Index v = 0; v < lower.cols; ++v) {
      if (static_cast<double>(graph_.column(v).size()) > most_neighbours) assign(v, 0);
    }
  }

  // Each round splits every part that is left, or else closes it.
  Indices32 stages() {
    Index32 depth = 1;
    for (bool has_split = true; has_split; ++depth) {
      has_split = false;
      const Index first_mark = mark_ + 1;
      for (Index32 v = 0; v < graph_.cols; ++v) {
        if (marks_[v] < first_mark) has_split = split_part_of(v, depth) || has_split;
      }
    }
    for (Index32& entry : depths_) entry = entry == kInLeaf ? 0 : depth - 1 - entry;
    return depths_;
  }

 private:
  static constexpr Index kAssigned = std::numeric_limits<Index>::max();
  static constexpr Index32 kInLeaf = -1;

  struct Level {
    Index end;        // in the queue
    Index separator;  // the number of its vertices that border on the next level
  };

  void assign(Index vertex, Index32 depth) {
    marks_[vertex] = kAssigned;
    depths_[vertex] = depth;
  }

  // Breadth first, with a new mark for each level. Half of all neighbours are new, so nothing branches on
  // that.
  void search_from(Index32 root) {
    const Index first_mark = marks_[root] = ++mark_;
    queue_[0] = root;
    levels_.clear();
    for (Index k = 0, end = 1; k < end;) {
      const Index next_mark = ++mark_;
      Level level{end, 0};
      for (; k < level.end; ++k) {
        bool borders = false;
        for (const Index32 w : graph_.column(queue_[k])) {
          const bool is_new = marks_[w] < first_mark;
          const Index mark = marks_[w] = is_new ? next_mark : marks_[w];
          queue_[end] = w;
          end += static_cast<Index>(is_new);
          borders |= mark == next_mark;
        }
        level.separator += static_cast<Index>(borders);
      }
      levels_.push_back(level);
    }
  }

  // Of the last search.
  std::span<const Index32> part() const { return std::span(queue_).first(levels_.back().end); }

  // Takes the level with the least ratio of its separator to the product of the sizes on both sides, if that
  // is below the price.
  void improve_separator(double& price) {
    const auto size = static_cast<double>(part().size());
    Index best = 0;
    for (Index l = 1; l + 1 < std::ssize(levels_); ++l) {
      const auto separator = static_cast<double>(levels_[l].separator);
      const double beyond = size - static_cast<double>(levels_[l].end);
      const double own = separator / (beyond * (size - beyond - separator));
      if (own < price) price = own, best = l;
    }
    if (best == 0) return;
    const Index next_mark = marks_[queue_[levels_[best].end]];
    separator_.clear();
    for (Index k = levels_[best - 1].end; k < levels_[best].end; ++k) {
      if (std::ranges::any_of(graph_.column(queue_[k]), [&](Index32 w) { return marks_[w] == next_mark; }))
        separator_.push_back(queue_[k]);
    }
  }

  bool split_part_of(Index32 vertex, Index32 depth) {
    constexpr std::size_t kLargestLeaf = 200;  // below which minimum degree is as good
    constexpr Index32 kDeepest = 40;           // which only lopsided cuts reach
    search_from(vertex);
    double price = kInfinity;
    // A search from the far end of the last one has more levels, and narrower ones.
    for (int attempt = 0; attempt < 2 && part().size() > kLargestLeaf && depth <= kDeepest; ++attempt) {
      search_from(part().back());
      improve_separator(price);
    }
    const bool splits = price < kInfinity;
    for (const Index32 v : splits ? separator_ : part()) assign(v, splits ? depth : kInLeaf);
    return splits;
  }

  SparsePattern graph_;
  Indices32 depths_;  // of the separator that holds each vertex
  Indices marks_;     // of the level in which each vertex was last reached, or kAssigned
  Index mark_ = 0;
  Indices32 queue_;
  List<Level> levels_;
  Indices32 separator_;
};

}  // namespace

Indices32 dissect(const SparsePattern& lower) { return Dissection(lower).stages(); }

}  // namespace cordon
