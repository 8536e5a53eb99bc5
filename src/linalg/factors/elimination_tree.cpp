#include "linalg/factors/elimination_tree.hpp"

#include <numeric>

#include "linalg/factors/cholmod_session.hpp"

namespace cordon {
namespace {

// The entries below the diagonal of the reordered matrix, by columns and by rows.
std::pair<SparsePattern, SparsePattern> reorder(const SparsePattern& lower, std::span<const Index32> order) {
  const Index n = lower.cols;
  const Indices32 position = inverse_of(order);
  const auto for_each_entry = [&](auto visit) {
    for (Index j = 0; j < n; ++j) {
      for (const Index i : lower.column(j)) {
        if (i != j) visit(std::max(position[i], position[j]), std::min(position[i], position[j]));
      }
    }
  };
  SparsePattern by_columns{n, n, Indices(n + 1)};
  SparsePattern by_rows = by_columns;
  for_each_entry([&](Index32 row, Index32 col) { ++by_columns.starts[col], ++by_rows.starts[row]; });
  for (SparsePattern* pattern : {&by_columns, &by_rows}) {
    std::partial_sum(pattern->starts.begin(), pattern->starts.end(), pattern->starts.begin());
    pattern->row_of.resize(pattern->starts.back());
  }
  for_each_entry([&](Index32 row, Index32 col) {
    by_columns.row_of[--by_columns.starts[col]] = row;
    by_rows.row_of[--by_rows.starts[row]] = col;
  });
  return {std::move(by_columns), std::move(by_rows)};
}

template <class Int>
void count_with_cholmod(const SparsePattern& by_columns, EliminationTree& tree) {
  const auto n = static_cast<std::size_t>(by_columns.cols);
  CholmodSession<Int> session;
  List<Int> parents(n);
  List<Int> heights(n);
  List<Int> postorder(n);
  session.call(cholmod_etree, cholmod_l_etree, CholmodTriangle<Int>(tree.by_rows).upper(),
               cholmod_array(parents));
  session.call(cholmod_postorder, cholmod_l_postorder, cholmod_array(parents), n, nullptr,
               cholmod_array(postorder));
  List<Int> first_descendants(n);
  List<Int> levels(n);
  session.call(cholmod_rowcolcounts, cholmod_l_rowcolcounts, CholmodTriangle<Int>(by_columns).lower(),
               nullptr, 0, cholmod_array(parents), cholmod_array(postorder), nullptr, cholmod_array(heights),
               cholmod_array(first_descendants), cholmod_array(levels));
  session.call(cholmod_postorder, cholmod_l_postorder, cholmod_array(parents), n, cholmod_array(heights),
               cholmod_array(postorder));
  tree.parents = narrowed(std::move(parents));
  tree.heights = narrowed(std::move(heights));
  tree.postorder = narrowed(std::move(postorder));
  tree.entries = session->lnz;
  tree.flops = session->fl;
}

}  // namespace

EliminationTree find_elimination_tree(const SparsePattern& lower, std::span<const Index32> order) {
  std::pair<SparsePattern, SparsePattern> reordered = reorder(lower, order);
  EliminationTree tree{{order.begin(), order.end()}, std::move(reordered.second)};
  with_fitting_indices(lower, [&]<class Int>(Int) { count_with_cholmod<Int>(reordered.first, tree); });
  return tree;
}

}  // namespace cordon
