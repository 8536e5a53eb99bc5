#include "linalg/blocks/reduced_system.hpp"

#include <numeric>

#include "linalg/factors/ordering.hpp"
#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

// In the given order, with all columns in one supernode or each in its own.
Supernodes unordered_shape(Index size, bool is_dense) {
  Supernodes shape{.order = Indices32(size), .rows = Indices32(size)};
  std::iota(shape.order.begin(), shape.order.end(), 0);
  std::iota(shape.rows.begin(), shape.rows.end(), 0);
  for (Index end = is_dense ? std::max<Index>(1, size) : 1; end <= size; ++end) {
    shape.first_columns.push_back(static_cast<Index32>(end));
    shape.first_rows.push_back(end);
  }
  return shape;
}

}  // namespace

ReducedSystem::Plan ReducedSystem::plan_whole(const BlockGraph& graph,
                                              const ClusterCoordinates& coordinates) {
  // A sparse factor spends about this share of its time on its flops, and the rest on moving updates.
  constexpr double kSparseEfficiency = 0.6;
  constexpr double kNearlyFull = 0.5;
  const auto clusters = static_cast<double>(graph.kept().size());
  double size = 0;
  for (const Index cluster : graph.kept()) size += static_cast<double>(coordinates.dimension(cluster));
  Plan dense{Form::dense, unordered_shape(std::ssize(graph.kept()), true), size * size * size / 3,
             size * size};
  const SparsePattern lower = graph.reduced_pattern();
  if (static_cast<double>(lower.size()) >= kNearlyFull * square(clusters) / 2) return dense;

  const double width = size / clusters;
  Plan sparse{Form::sparse, memoized({lower.starts, lower.row_of, std::array{width}}, [&] {
                return find_supernodes_of_blocks(
                    find_elimination_tree(lower, order_for_least_work(lower, width).order), width);
              })};
  sparse.flops = sparse.shape.flops * width * width * width / kSparseEfficiency;
  for (Index s = 0; s < sparse.shape.count(); ++s)
    sparse.entries += square(width) * static_cast<double>(sparse.shape.width(s) * sparse.shape.height(s));
  return sparse.flops < dense.flops ? sparse : dense;
}

ReducedSystem::Plan ReducedSystem::plan_diagonal(const BlockGraph& graph) {
  return {Form::diagonal, unordered_shape(std::ssize(graph.kept()), false)};
}

ReducedSystem::ReducedSystem(const BlockGraph& graph, const ClusterCoordinates& coordinates, const Plan& plan)
    : graph_(graph), coordinates_(coordinates), form_(plan.form), first_rows_(graph.clusters(), -1) {
  const Supernodes& coarse = plan.shape;
  Indices32 starts{0};
  for (const Index k : coarse.order) {
    first_rows_[graph.kept()[k]] = starts.back();
    starts.push_back(static_cast<Index32>(size_ += coordinates.dimension(graph.kept()[k])));
  }
  Supernodes fine{.order = Indices32(size_), .flops = plan.flops};
  std::iota(fine.order.begin(), fine.order.end(), 0);
  for (Index s = 0; s < coarse.count(); ++s) {
    if (starts[coarse.first_columns[s + 1]] == fine.first_columns.back())
      continue;  // of isolated points alone
    for (Index k = coarse.first_rows[s]; k < coarse.first_rows[s + 1]; ++k) {
      for (Index32 row = starts[coarse.rows[k]]; row < starts[coarse.rows[k] + 1]; ++row)
        fine.rows.push_back(row);
    }
    fine.first_columns.push_back(starts[coarse.first_columns[s + 1]]);
    fine.first_rows.push_back(std::ssize(fine.rows));
  }
  factor_.emplace(make_recycled<const LdlPlan>(std::move(fine)));
}

void ReducedSystem::gather(View whole, Span part) const {
  for (const Index cluster : graph_.kept())
    coordinates_.gather(cluster, whole, part.data() + first_row(cluster));
}

void ReducedSystem::scatter(View part, Span whole) const {
  for (const Index cluster : graph_.kept())
    coordinates_.scatter(cluster, part.data() + first_row(cluster), whole);
}

}  // namespace cordon
