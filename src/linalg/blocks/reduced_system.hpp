#pragma once

#include <optional>

#include "linalg/blocks/cluster_coordinates.hpp"
#include "linalg/factors/supernodal_ldl.hpp"

namespace cordon {

// A matrix over the coordinates of the kept clusters. It is assembled in the very storage of its factor.
class ReducedSystem {
 public:
  // What is stored: everything, as one dense triangle or a sparse one, or the clusters' own blocks alone.
  enum class Form { dense, sparse, diagonal };

  // The shape of a factor, with one row for each kept cluster.
  struct Plan {
    Form form;
    Supernodes shape;
    double flops = 0;
    double entries = 0;
  };
  // Dense or sparse, whichever is the cheaper.
  static Plan plan_whole(const BlockGraph& graph, const ClusterCoordinates& coordinates);
  static Plan plan_diagonal(const BlockGraph& graph);

  ReducedSystem(const BlockGraph& graph, const ClusterCoordinates& coordinates, const Plan& plan);

  Form form() const { return form_; }
  Index size() const { return size_; }
  // The first row of a kept cluster. Rows are eliminated in their order.
  Index first_row(Index cluster) const { return first_rows_[cluster]; }
  SupernodalLdl& factor() { return *factor_; }

  // Between a vector of all variables and one of this system. Other variables are left as they are.
  void gather(View whole, Span part) const;
  void scatter(View part, Span whole) const;

 private:
  const BlockGraph& graph_;
  const ClusterCoordinates& coordinates_;
  Form form_;
  Index size_ = 0;
  List<BlockGraph::Int> first_rows_;
  std::optional<SupernodalLdl> factor_;
};

}  // namespace cordon
