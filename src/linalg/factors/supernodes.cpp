#include "linalg/factors/supernodes.hpp"

#include <numeric>

namespace cordon {
namespace {

constexpr Index32 kRoot = EliminationTree::kRoot;

// A supernode, perhaps padded with zeros.
struct Run {
  Index width = 0;
  Index height = 0;
  Index zeros = 0;

  // With the run of its parent, whose rows hold all of its own but for its columns.
  Run joined(const Run& next) const {
    return {width + next.width, width + next.height,
            zeros + next.zeros + width * (width + next.height - height)};
  }
  // A wider block runs faster, which pays for some zeros (Ashcraft and Grimes 1989).
  bool is_worth_its_zeros(double width_of_entry) const {
    const double columns = width_of_entry * static_cast<double>(width);
    const double share = columns <= 8 ? 0.25 : columns <= 48 ? 0.1 : 0.05;
    return static_cast<double>(zeros) < share * static_cast<double>(width * (2 * height - width + 1)) / 2;
  }
};

class Grouping {
 public:
  Grouping(const EliminationTree& tree, Index tallest_short, double width_of_entry) : tree_(tree) {
    const Index short_count = put_short_columns_first(tallest_short);
    sort_short_columns(short_count);
    shape_.short_starts.resize(short_count + 1);
    for (Index k = 0; k < short_count; ++k)
      shape_.short_starts[k + 1] = shape_.short_starts[k] + tree_.heights[columns_[k]];
    shape_.first_columns = {static_cast<Index32>(short_count)};
    shape_.first_rows = {shape_.short_starts.back()};
    join_runs(width_of_entry);
    list_rows();
  }

  Supernodes take() {
    shape_.flops = tree_.flops;
    shape_.order = std::move(columns_);
    for (Index32& column : shape_.order) column = tree_.order[column];
    return std::move(shape_);
  }

 private:
  // A column counts as short only if all those that it depends on do. Returns their number.
  Index put_short_columns_first(Index tallest_short) {
    List<char> is_tall(tree_.postorder.size());
    Index short_count = 0;
    for (Index j = 0; j < std::ssize(is_tall); ++j) {
      if (is_tall[j] == 0 && tree_.heights[j] <= tallest_short) {
        ++short_count;
        continue;
      }
      is_tall[j] = 1;
      if (tree_.parents[j] != kRoot) is_tall[tree_.parents[j]] = 1;
    }
    columns_.resize(is_tall.size());
    std::array<Index, 2> next{0, short_count};
    for (const Index32 j : tree_.postorder) columns_[next[is_tall[j]]++] = j;
    return short_count;
  }

  // By level in the tree, and then by height. Neighbours then seldom wait for each other, and take the same
  // branches. Sorting within windows keeps the locality of the postorder.
  void sort_short_columns(Index count) {
    constexpr Index kWindow = 1024;  // whose entries about fill the first-level cache
    constexpr Index kHeights = Supernodes::kTallestShort;
    Indices32 levels(columns_.size());
    Indices32 window;
    Indices32 starts;
    for (Index first = 0; first < count; first += kWindow) {
      window.assign(columns_.begin() + first, columns_.begin() + std::min(count, first + kWindow));
      Index32 top = 0;
      for (const Index32 j : window) levels[j] = 0;
      for (const Index32 j : window) {
        top = std::max(top, levels[j]);
        if (const Index32 parent = tree_.parents[j]; parent != kRoot)
          levels[parent] = std::max(levels[parent], levels[j] + 1);
      }
      const auto key = [&](Index32 j) { return levels[j] * kHeights + tree_.heights[j] - 1; };
      starts.assign((top + 1) * kHeights + 1, 0);
      for (const Index32 j : window) ++starts[key(j) + 1];
      std::partial_sum(starts.begin(), starts.end(), starts.begin());
      for (const Index32 j : window) columns_[first + starts[key(j)]++] = j;
    }
  }

  void join_runs(double width_of_entry) {
    const Index size = std::ssize(columns_);
    const auto follows_child = [&](Index k) { return tree_.parents[columns_[k - 1]] == columns_[k]; };
    Run open;
    const auto close = [&] {
      if (open.width == 0) return;
      shape_.first_columns.push_back(static_cast<Index32>(shape_.first_columns.back() + open.width));
      shape_.first_rows.push_back(shape_.first_rows.back() + open.height);
    };
    for (Index first = shape_.short_count(); first < size;) {
      Run next{1, tree_.heights[columns_[first]]};
      while (first + next.width < size && follows_child(first + next.width) &&
             tree_.heights[columns_[first + next.width]] == next.height - next.width)
        ++next.width;
      const bool joins =
          open.width > 0 && follows_child(first) && open.joined(next).is_worth_its_zeros(width_of_entry);
      if (!joins) close();
      open = joins ? open.joined(next) : next;
      first += next.width;
    }
    close();
  }

  // A row of the factor lies on the paths up the tree from the entries of the matrix's row. A node is a short
  // column or a supernode.
  void list_rows() {
    struct Node {
      Index next_row;
      Index32 parent;
      Index32 last_row = -1;
    };
    const Index short_count = shape_.short_count();
    Indices32 node_of(columns_.size());
    for (Index k = 0; k < short_count; ++k) node_of[columns_[k]] = static_cast<Index32>(k);
    for (Index s = 0; s < shape_.count(); ++s) {
      for (Index k = shape_.first_columns[s]; k < shape_.first_columns[s + 1]; ++k)
        node_of[columns_[k]] = static_cast<Index32>(short_count + s);
    }
    List<Node> nodes;
    nodes.reserve(short_count + shape_.count());
    const auto add_node = [&](Index first_row, Index last_column) {
      const Index32 parent = tree_.parents[columns_[last_column]];
      nodes.push_back({first_row, parent == kRoot ? kRoot : node_of[parent]});
    };
    for (Index k = 0; k < short_count; ++k) add_node(shape_.short_starts[k], k);
    for (Index s = 0; s < shape_.count(); ++s)
      add_node(shape_.first_rows[s], shape_.first_columns[s + 1] - 1);

    shape_.rows.resize(shape_.first_rows.back());
    for (Index32 row = 0; row < std::ssize(columns_); ++row) {
      const auto add_row = [&](Node& node) { shape_.rows[node.next_row++] = node.last_row = row; };
      add_row(nodes[node_of[columns_[row]]]);
      for (const Index j : tree_.by_rows.column(columns_[row])) {
        for (Node* node = &nodes[node_of[j]]; node->last_row != row; node = &nodes[node->parent])
          add_row(*node);
      }
    }
  }

  const EliminationTree& tree_;
  Indices32 columns_;  // of the tree, in their new order
  Supernodes shape_;
};

}  // namespace

// Short columns address the factor in 32 bits, and padding at most triples it.
Supernodes find_supernodes(const EliminationTree& tree) {
  const bool fits = 3 * tree.entries < std::numeric_limits<Index32>::max();
  return Grouping(tree, fits ? Supernodes::kTallestShort : 0, 1).take();
}

Supernodes find_supernodes_of_blocks(const EliminationTree& tree, double width) {
  return Grouping(tree, 0, width).take();
}

}  // namespace cordon
