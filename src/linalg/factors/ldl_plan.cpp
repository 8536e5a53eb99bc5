#include "linalg/factors/ldl_plan.hpp"

#include <numeric>

#include "linalg/reuse/memo.hpp"

namespace cordon {

LdlPlan::LdlPlan(Supernodes shape)
    : shape_(std::move(shape)),
      first_values_(shape_.count() + 1, shape_.short_starts.back()),
      owners_(std::ssize(shape_.order) - shape_.short_count()) {
  for (Index s = 0; s < shape_.count(); ++s) {
    first_values_[s + 1] = first_values_[s] + shape_.width(s) * shape_.height(s);
    std::fill_n(owners_.begin() + (shape_.first_columns[s] - shape_.short_count()), shape_.width(s), s);
  }
  plan_updates();
  short_columns_ =
      ShortColumns(shape_, [&](std::span<const Index32> rows, auto visit) { for_each_slot(rows, visit); });
}

LdlPlan::LdlPlan(Supernodes shape, const SparsePattern& lower) : LdlPlan(std::move(shape)) {
  const Indices32 position = inverse_of(shape_.order);
  slots_.reserve(lower.size());
  diagonal_slots_.reserve(lower.cols);
  for (Index j = 0; j < lower.cols; ++j) {
    for (const Index i : lower.column(j)) {
      const Columns columns = columns_from(std::min(position[i], position[j]));
      slots_.push_back(columns.first_value + columns.place_of(std::max(position[i], position[j])));
    }
    diagonal_slots_.push_back(slots_[lower.starts[j]]);
  }
}

void LdlPlan::plan_updates() {
  const auto owner = [&](Index col) { return owners_[col - shape_.short_count()]; };
  const auto for_each_update = [&](auto visit) {
    for (auto s = static_cast<Index32>(shape_.count() - 1); s >= 0; --s) {
      const std::span<const Index32> below = rows(s);
      for (auto first = static_cast<Index32>(shape_.width(s)), end = first; first < std::ssize(below);
           first = end) {
        const Index32 target = owner(below[first]);
        while (end < std::ssize(below) && end - first < kWidestUpdate && owner(below[end]) == target) ++end;
        visit(target, Update{s, first, end - first});
      }
    }
  };
  first_updates_.resize(shape_.count() + 1);
  for_each_update([&](Index target, const Update&) { ++first_updates_[target]; });
  std::partial_sum(first_updates_.begin(), first_updates_.end(), first_updates_.begin());
  updates_.resize(first_updates_.back());
  for_each_update([&](Index target, const Update& update) { updates_[--first_updates_[target]] = update; });
}

std::shared_ptr<const LdlPlan> plan_ldl(const SparsePattern& lower, std::span<const Index32> order,
                                        double most_flops) {
  return memoized({lower.starts, lower.row_of, order, std::array{most_flops}}, [&] {
    Supernodes shape;
    if (const EliminationTree tree = find_elimination_tree(lower, order); tree.flops <= most_flops) {
      shape = find_supernodes(tree);
    } else {
      return std::shared_ptr<const LdlPlan>();
    }
    return make_recycled<const LdlPlan>(std::move(shape), lower);
  });
}

}  // namespace cordon
