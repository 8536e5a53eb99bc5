#include "problem/manifolds/manifolds.hpp"

#include "linalg/blocks/block_graph.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

using Set = std::span<const Index>;

DenseMatrix& gather_set(const Manifold& manifold, Set set, View whole, DenseMatrix& out) {
  out.resize(manifold.rows, manifold.cols);
  std::ranges::transform(set, out.data(), [&](Index j) { return whole[j]; });
  return out;
}

void scatter_set(Set set, const DenseMatrix& part, Span whole) {
  for (std::size_t k = 0; k < set.size(); ++k) whole[set[k]] = part.values()[k];
}

}  // namespace

void Manifolds::add(Family family, Index n, Index base) {
  Indices all = *family.variables;
  for (const Family& earlier : families_)
    all.insert(all.end(), earlier.variables->begin(), earlier.variables->end());
  List<bool> is_taken(n);
  for (const Index j : all) {
    if (is_taken[j]) fail(Fault::argument, "variable ", j + base, " is on a manifold twice");
    is_taken[j] = true;
  }
  if (!family.variables->empty()) families_.push_back(std::move(family));
}

void Manifolds::settle(const Box& bounds, View scales) {
  if (!bounds.has_limits() && scales.empty()) return;
  for (Family& family : families_) {
    Indices free;
    for_each_set(family, [&](Set set) {
      if (std::ranges::all_of(set, [&](Index j) { return bounds.is_fixed(j); })) return;
      for (const Index j : set) {
        if (std::isfinite(bounds.lower(j)) || std::isfinite(bounds.upper(j)))
          fail(Fault::unsupported, "variable ", j,
               ", counting from 0, is on a manifold and has a bound, which a retraction would not keep; "
               "bounds can only fix a whole set");
        if (!scales.empty() && scales[j] != 1)
          fail(Fault::unsupported, "variable ", j,
               ", counting from 0, is on a manifold, which sets its size, so its scale must be 1");
      }
      free.insert(free.end(), set.begin(), set.end());
    });
    family.variables = make_recycled<const Indices>(std::move(free));
  }
  std::erase_if(families_, [](const Family& family) { return family.variables->empty(); });
}

Index Manifolds::variable_count() const {
  Index count = 0;
  for (const Family& family : families_) count += std::ssize(*family.variables);
  return count;
}

bool Manifolds::are_small() const {
  return std::ranges::all_of(families_, [](const Family& family) {
    return family.manifold.rows * family.manifold.cols <= kLargestSetWithBasis;
  });
}

bool Manifolds::call_back() const {
  return std::ranges::any_of(
      families_, [](const Family& family) { return family.manifold.kind == Manifold::Kind::custom; });
}

// Calls visit(manifold, set, point) until it returns false.
template <class Visit>
bool Manifolds::for_each_point(View x, Visit visit) const {
  bool goes_on = true;
  DenseMatrix point;
  for (const Family& family : families_) {
    for_each_set(family, [&](Set set) {
      goes_on = goes_on && visit(family.manifold, set, gather_set(family.manifold, set, x, point));
    });
  }
  return goes_on;
}

std::optional<Index> Manifolds::retract(Span x) const {
  std::optional<Index> failed;
  for_each_point(x, [&](const Manifold& manifold, Set set, DenseMatrix& point) {
    manifold.retract(point) ? scatter_set(set, point, x) : void(failed = set.front());
    return !failed;
  });
  return failed;
}

bool Manifolds::project(View x, Span v) const {
  DenseMatrix part;
  return for_each_point(x, [&](const Manifold& manifold, Set set, const DenseMatrix& point) {
    if (!manifold.project(point, gather_set(manifold, set, v, part))) return false;
    return scatter_set(set, part, v), true;
  });
}

bool Manifolds::add_curvature(View x, View normal, View v, Span out) const {
  DenseMatrix normal_part;
  DenseMatrix part;
  return for_each_point(x, [&](const Manifold& manifold, Set set, const DenseMatrix& point) {
    if (!manifold.bend(point, gather_set(manifold, set, normal, normal_part),
                       gather_set(manifold, set, v, part)))
      return false;
    for (std::size_t k = 0; k < set.size(); ++k) out[set[k]] += part.values()[k];
    return true;
  });
}

bool Manifolds::find_bases(View x, TangentBases& bases) const {
  TangentBases found;
  DenseMatrix projection;
  DenseMatrix unit;
  const bool is_defined = for_each_point(x, [&](const Manifold& manifold, Set set, const DenseMatrix& point) {
    projection.resize(std::ssize(set), std::ssize(set));
    unit.resize(manifold.rows, manifold.cols);
    for (Index k = 0; k < std::ssize(set); ++k) {
      fill(unit.values(), 0);
      unit.values()[k] = 1;
      if (!manifold.project(point, unit)) return false;
      copy(unit.values(), projection.column(k));
    }
    found.add(set, projection);
    return bases.count() == 0 || found.dimension(found.count() - 1) == bases.dimension(found.count() - 1);
  });
  if (is_defined) bases = std::move(found);
  return is_defined;
}

Layout Manifolds::complete(const Layout& layout) const {
  if (layout.is_dense() || (layout.blocks() && lie_within(*layout.blocks()))) return layout;
  Coordinates entries;
  layout.for_each([&](Index i, Index j, Index) { entries.add(i, j); });
  Indices slots;
  const SparsePattern pattern = compress(layout.rows(), layout.cols(), entries, slots);
  Indices rows;
  for_each_set([&](Set set) {
    rows.clear();
    for (const Index j : set) rows.insert(rows.end(), pattern.column(j).begin(), pattern.column(j).end());
    std::ranges::sort(rows);
    rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
    for (const Index j : set) {
      for (const Index i : rows) {
        if (!std::ranges::binary_search(pattern.column(j), i)) entries.add(i, j);
      }
    }
  });
  return {layout.rows(), layout.cols(), std::move(entries)};
}

bool Manifolds::lie_within(const BlockPattern& blocks) const {
  const auto successors = find_successors(blocks);
  bool are_runs = true;
  for_each_set([&](Set set) {
    for (std::size_t k = 1; k < set.size(); ++k) are_runs = are_runs && successors[set[k - 1]] == set[k];
  });
  return are_runs;
}

}  // namespace cordon
