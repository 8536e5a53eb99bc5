#include "linalg/blocks/cluster_coordinates.hpp"

namespace cordon {

ClusterCoordinates::ClusterCoordinates(const BlockGraph& graph, const TangentBases& bases)
    : graph_(graph), bases_(bases), set_from_(bases.count() > 0 ? graph.variables() : 0, -1) {
  dimensions_.reserve(graph.clusters());
  for (Index cluster = 0; cluster < graph.clusters(); ++cluster)
    dimensions_.push_back(static_cast<BlockGraph::Int>(graph.members(cluster).size()));
  for (Index set = 0; set < bases.count(); ++set) {
    const Index first = bases.members(set).front();
    set_from_[first] = static_cast<BlockGraph::Int>(set);
    dimensions_[graph.cluster_of(first)] -= std::ssize(bases.members(set)) - bases.dimension(set);
  }
}

void ClusterCoordinates::scatter(Index cluster, const double* coordinates, Span whole) const {
  const auto members = graph_.members(cluster);
  for (const Index j : members) whole[j] = 0;
  for_each_piece(
      cluster, [&](Index k, Index d) { whole[members[k]] = coordinates[d]; },
      [&](Index first, Index d, View direction) {
        for (Index k = 0; k < std::ssize(direction); ++k)
          whole[members[first + k]] += coordinates[d] * direction[k];
      });
}

void ClusterCoordinates::add_diagonal(Index cluster, View diagonal, double* corner, Index stride) const {
  const auto add = [&, members = graph_.members(cluster)](Index k, Index d, View = {}) {
    corner[d * (stride + 1)] += diagonal[members[k]];
  };
  for_each_piece(cluster, add, add);
}

}  // namespace cordon
