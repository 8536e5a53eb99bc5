#include "problem/groups/grouped_loss.hpp"

#include <array>

#include "problem/status.hpp"

namespace cordon {
namespace {

class GroupedLoss final : public Loss {
 public:
  // A run of residuals, in blocks of one size.
  struct Run {
    Index blocks;
    Index size;
    std::shared_ptr<const Loss> loss;  // null for squares
  };

  explicit GroupedLoss(List<Run> runs) : runs_(std::move(runs)) {}

  std::string_view name() const override { return "grouped"; }
  bool is_smooth() const override { return true; }
  bool is_separable() const override {
    return std::ranges::all_of(runs_, [](const Run& run) { return run.size == 1; });
  }

  double value(View residuals) const override {
    double sum = 0;
    for_each_batch(residuals, [&](const Loss& loss, View norms, Index, Index) { sum += loss.value(norms); });
    return sum;
  }
  void slopes(View residuals, Span out) const override {
    reweight(residuals, out);
    multiply_entries(out, out, residuals);
  }
  void reweight(View residuals, Span out) const override {
    spread(residuals, out, [](Index) { return &Loss::reweight; });
  }
  // Across a block's residuals the curvature is its weight. Along them it is less, which no diagonal can say.
  void curvatures(View residuals, Span out) const override {
    spread(residuals, out, [](Index size) { return size == 1 ? &Loss::curvatures : &Loss::reweight; });
  }

  std::shared_ptr<const Loss> in_unit(double unit) const override {
    List<Run> runs = runs_;
    for (Run& run : runs) {
      if (auto loss = run.loss ? run.loss->in_unit(unit) : nullptr) run.loss = std::move(loss);
    }
    return make_recycled<GroupedLoss>(std::move(runs));
  }

 private:
  static constexpr Index kBatch = 256;

  // Calls visit(loss, norms, size of the blocks, first residual) for a few blocks at a time.
  template <class Visit>
  void for_each_batch(View residuals, Visit visit) const {
    std::array<double, kBatch> room{};
    Index first = 0;
    for (const auto& [blocks, size, loss] : runs_) {
      for (Index done = 0; done < blocks; done += kBatch) {
        const Span norms = Span(room).first(std::min(kBatch, blocks - done));
        for (Index b = 0; b < std::ssize(norms); ++b)
          norms[b] = norm(residuals.subspan(first + b * size, size));
        visit(loss ? *loss : squares_loss(), norms, size, first);
        first += std::ssize(norms) * size;
      }
    }
  }

  // Gives each residual what the chosen function of the loss gives its block.
  template <class Choose>
  void spread(View residuals, Span out, Choose choose) const {
    std::array<double, kBatch> room{};
    for_each_batch(residuals, [&](const Loss& loss, View norms, Index size, Index first) {
      (loss.*choose(size))(norms, Span(room).first(norms.size()));
      for (Index b = 0; b < std::ssize(norms); ++b) fill(out.subspan(first + b * size, size), room[b]);
    });
  }

  List<Run> runs_;
};

}  // namespace

std::shared_ptr<const Loss> make_grouped_loss(std::span<const Group> groups,
                                              const std::shared_ptr<const Loss>& rest, Index other_rows) {
  if (std::ranges::none_of(groups, [](const Group& group) { return group.loss != nullptr; })) return nullptr;
  if (rest && !rest->is_smooth()) {
    fail(Fault::unsupported, "the loss ", quoted(rest->name()),
         " has kinks and takes all residuals, so no group can have a loss of its own");
  }
  List<GroupedLoss::Run> runs;
  for (const Group& group : groups) {
    if (group.kind != Group::Kind::residuals) continue;
    const bool is_robust = group.loss && group.loss.get() != &squares_loss();
    runs.push_back(is_robust ? GroupedLoss::Run{group.table->blocks, group.table->outputs, group.loss}
                             : GroupedLoss::Run{group.outputs(), 1, group.loss ? nullptr : rest});
  }
  runs.push_back({other_rows, 1, rest});
  return make_recycled<GroupedLoss>(std::move(runs));
}

}  // namespace cordon
