#include "problem/derivatives/colouring.hpp"

#include <numeric>

#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

Indices fullest_first(const SparsePattern& pattern) {
  Indices order(pattern.cols);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater<>(), [&](Index j) { return pattern.column(j).size(); });
  return order;
}

// The groups that each row already has a column of, in ascending order.
class TakenGroups {
 public:
  explicit TakenGroups(const SparsePattern& pattern) : starts_(pattern.rows + 1), groups_(pattern.size()) {
    for (const Index i : pattern.row_of) ++starts_[i + 1];
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    ends_ = starts_;
  }

  // The first group from g on that the row lacks. A run of consecutive groups is passed by bisection, so a
  // dense row costs a logarithm.
  Index first_free(Index row, Index g) const {
    const Index* end = groups_.data() + ends_[row];
    const Index* run = std::lower_bound(groups_.data() + starts_[row], end, g);
    return g +
           (std::partition_point(run, end, [&](const Index& taken) { return taken - g == &taken - run; }) -
            run);
  }

  void take(Index row, Index g) {
    Index k = ends_[row]++;
    for (; k > starts_[row] && groups_[k - 1] > g; --k) groups_[k] = groups_[k - 1];
    groups_[k] = g;
  }

 private:
  Indices starts_;
  Indices ends_;
  Indices groups_;
};

// Each column takes the first group that none of its rows has.
Indices colour_columns(const SparsePattern& pattern) {
  TakenGroups taken(pattern);
  Indices group_of(pattern.cols);
  for (const Index j : fullest_first(pattern)) {
    Index& g = group_of[j];
    for (Index tried = -1; tried < g;) {
      tried = g;
      for (const Index i : pattern.column(j)) g = taken.first_free(i, g);
    }
    for (const Index i : pattern.column(j)) taken.take(i, g);
  }
  return group_of;
}

// Fills one group at a time. A dense row is also a dense column, so it leaves with the first groups.
Indices colour_symmetrically(const SparsePattern& pattern) {
  constexpr Index kNone = std::numeric_limits<Index>::max();
  Indices waiting = fullest_first(pattern);
  Indices group_of(pattern.cols, kNone);
  Indices taken_by(pattern.rows, kNone);
  for (Index g = 0; !waiting.empty(); ++g) {
    const auto clashes = [&](Index i) { return taken_by[i] == g && group_of[i] >= g; };
    std::size_t left = 0;
    for (const Index j : waiting) {
      if (std::ranges::any_of(pattern.column(j), clashes)) {
        waiting[left++] = j;
        continue;
      }
      for (const Index i : pattern.column(j)) taken_by[i] = g;
      group_of[j] = g;
    }
    waiting.resize(left);
  }
  return group_of;
}

}  // namespace

Colouring::Colouring(Indices group_of) : members_(group_of.size()), group_of_(std::move(group_of)) {
  std::iota(members_.begin(), members_.end(), 0);
  std::ranges::sort(members_, {}, [&](Index j) { return std::pair(group_of_[j], j); });
  starts_.resize(members_.empty() ? 1 : group_of_[members_.back()] + 2);
  for (const Index g : group_of_) ++starts_[g + 1];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
}

Colouring Colouring::separate(Index n) {
  Indices group_of(n);
  std::iota(group_of.begin(), group_of.end(), 0);
  return Colouring(std::move(group_of));
}

Colouring Colouring::of_columns(const SparsePattern& pattern) {
  return Colouring(memoized({pattern.starts, pattern.row_of}, [&] { return colour_columns(pattern); }));
}

Colouring Colouring::of_symmetric(const SparsePattern& pattern) {
  return Colouring(memoized({pattern.starts, pattern.row_of}, [&] { return colour_symmetrically(pattern); }));
}

}  // namespace cordon
