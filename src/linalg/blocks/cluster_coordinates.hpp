#pragma once

#include "linalg/blocks/block_graph.hpp"

namespace cordon {

// The coordinates of each cluster: its variables, but with those of a set replaced by the fewer ones of its
// tangent basis.
class ClusterCoordinates {
 public:
  // Each set must be a run of one cluster's members. Both arguments must outlive this.
  ClusterCoordinates(const BlockGraph& graph, const TangentBases& bases);

  Index dimension(Index cluster) const { return dimensions_[cluster]; }

  // From entry(k), for member k, to the coordinates.
  template <class Entry>
  CORDON_INLINE void reduce(Index cluster, Entry entry, double* out) const {
    for_each_piece(
        cluster, [&](Index k, Index d) { out[d] = entry(k); },
        [&](Index first, Index d, View direction) {
          double sum = 0;
          for (Index k = 0; k < std::ssize(direction); ++k) sum += direction[k] * entry(first + k);
          out[d] = sum;
        });
  }
  // Between a vector of all variables and the coordinates.
  void gather(Index cluster, View whole, double* out) const {
    reduce(
        cluster, [&, members = graph_.members(cluster)](Index k) { return whole[members[k]]; }, out);
  }
  void scatter(Index cluster, const double* coordinates, Span whole) const;
  // Adds a diagonal matrix, whose entries must be equal within each set.
  void add_diagonal(Index cluster, View diagonal, double* corner, Index stride) const;

 private:
  // Calls plain(member, coordinate), or tangent(first member, coordinate, direction), for each coordinate.
  template <class Plain, class Tangent>
  CORDON_INLINE void for_each_piece(Index cluster, Plain plain, Tangent tangent) const {
    const auto members = graph_.members(cluster);
    if (set_from_.empty()) {
      for (Index k = 0; k < std::ssize(members); ++k) plain(k, k);
      return;
    }
    for (Index k = 0, d = 0; k < std::ssize(members);) {
      const Index set = set_from_[members[k]];
      if (set < 0) {
        plain(k++, d++);
        continue;
      }
      const Index size = std::ssize(bases_.members(set));
      for (View rest = bases_.basis(set); !rest.empty(); rest = rest.subspan(size))
        tangent(k, d++, rest.first(size));
      k += size;
    }
  }

  const BlockGraph& graph_;
  const TangentBases& bases_;
  List<BlockGraph::Int> set_from_;  // that begins at each variable, or -1
  List<BlockGraph::Int> dimensions_;
};

}  // namespace cordon
