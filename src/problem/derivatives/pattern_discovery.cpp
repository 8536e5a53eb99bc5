#include "problem/derivatives/pattern_discovery.hpp"

#include <array>

#include "cordon/cordon.h"

namespace cordon {
namespace {

constexpr Index kPartitions = 3;
// More entries than this in an average column, on and below the diagonal, are too many to factor.
constexpr Index kMostEntriesPerColumn = 100;

// Which rows each group of columns reaches. The first partition is into runs; the others are by remainder.
class Reach {
 public:
  explicit Reach(Index n)
      : n_(n), width_(products_to_discover(n) / kPartitions), reaches_(n * kPartitions * width_) {}

  Index width() const { return width_; }
  Index group_of(Index partition, Index j) const {
    return partition == 0 ? j / width_ : j % (width_ + 1 - partition);
  }
  bool reaches(Index partition, Index group, Index i) const { return reaches_[place(partition, group, i)]; }
  bool may_hold(Index i, Index j) const {
    return std::ranges::all_of(std::array<Index, kPartitions>{0, 1, 2}, [&](Index partition) {
      return reaches(partition, group_of(partition, j), i) && reaches(partition, group_of(partition, i), j);
    });
  }

  // False as soon as the runs reach so many rows that the operator cannot be sparse.
  bool probe(const SymmetricOperator& a) {
    Vector weights(n_);
    Vector v(n_);
    Vector product(n_);
    fill_scrambled(weights);
    for (Index partition = 0; partition < kPartitions; ++partition) {
      for (Index group = 0, reached = 0; group < width_; ++group) {
        for (Index j = 0; j < n_; ++j) v[j] = group_of(partition, j) == group ? 2 + weights[j] : 0;
        a.apply(v, product);
        for (Index i = 0; i < n_; ++i)
          reached += static_cast<Index>(reaches_[place(partition, group, i)] = product[i] != 0);
        if (partition == 0 && group >= 4 && 2 * reached > (group + 1) * n_) return false;
      }
    }
    return true;
  }

 private:
  Index place(Index partition, Index group, Index i) const {
    return (i * kPartitions + partition) * width_ + group;
  }

  Index n_;
  Index width_;
  List<bool> reaches_;
};

}  // namespace

Index products_to_discover(Index n) { return kPartitions * (static_cast<Index>(std::sqrt(n)) + 2); }

std::optional<Layout> discover_pattern(const SymmetricOperator& a) {
  const Index n = a.size();
  Reach reach(n);
  if (!reach.probe(a)) return std::nullopt;
  Coordinates entries;
  for (Index i = 0; i < n; ++i) {
    for (Index run = 0; run <= reach.group_of(0, i); ++run) {
      const Index end = reach.reaches(0, run, i) ? std::min(i, (run + 1) * reach.width()) : 0;
      for (Index j = run * reach.width(); j < end; ++j) {
        if (reach.may_hold(i, j)) entries.add(i, j);
      }
    }
    if (entries.size() > kMostEntriesPerColumn * n) return std::nullopt;
  }
  return Layout(n, n, std::move(entries));
}

}  // namespace cordon
