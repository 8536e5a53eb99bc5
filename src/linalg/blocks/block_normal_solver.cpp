#include "linalg/blocks/block_normal_solver.hpp"

#include "platform/system.hpp"

namespace cordon {

BlockNormalSolver::BlockNormalSolver(const BlockPattern& pattern, const TangentBases& bases,
                                     ReducedSolver kind, Team& team)
    : graph_(pattern),
      coordinates_(graph_, bases),
      schur_(graph_, coordinates_),
      team_(team),
      entries_(pattern.entries),
      whole_work_(pattern.cols),
      product_(pattern.cols) {
  // Well-connected bundles take 10 to 30 steps for each solve, and others hundreds.
  constexpr double kFewSteps = 50;
  if (kind != ReducedSolver::iterative) whole_ = ReducedSystem::plan_whole(graph_, coordinates_);
  may_turn_direct_ =
      kind == ReducedSolver::automatic && sizeof(double) * whole_.entries < available_bytes() / 2;
  const bool is_direct =
      kind == ReducedSolver::direct ||
      (may_turn_direct_ && (!eliminates() || direct_flops() < kFewSteps * product_flops()));
  system_.emplace(graph_, coordinates_, is_direct ? whole_ : ReducedSystem::plan_diagonal(graph_));
  reduced_.resize(system_->size());
}

// In flops at the speed of a factorization. A pass over the matrix is bound by memory.
double BlockNormalSolver::product_flops() const {
  constexpr double kFlopsPerEntry = 20;
  return (eliminates() ? 2 : 1) * kFlopsPerEntry * static_cast<double>(entries_);
}

double BlockNormalSolver::solves_per_factorization() const {
  constexpr double kFlopsPerEntryOfFactor = 40;
  if (form() == ReducedSystem::Form::diagonal) return 1;
  return direct_flops() / (kFlopsPerEntryOfFactor * whole_.entries + (eliminates() ? product_flops() : 1));
}

bool BlockNormalSolver::factor(const ShiftedSquare& square) {
  if (form() == ReducedSystem::Form::diagonal) {
    if (may_turn_direct_ && excess_flops_ > direct_flops()) system_.emplace(graph_, coordinates_, whole_);
    excess_flops_ = std::max(0.0, excess_flops_) - direct_flops();
  }
  square_ = square;
  return schur_.assemble(square, *system_, team_) && system_->factor().factor_in_place(0).are_positive();
}

// Carries out the elimination on a right side, of which the kept entries are left reduced.
void BlockNormalSolver::subtract_coupling(Span v) {
  if (!eliminates()) return;
  copy(v, whole_work_);
  schur_.solve_independent(whole_work_);
  multiply(whole_work_, product_);
  add_scaled(v, -1, product_);
}

void BlockNormalSolver::solve_reduced() {
  constexpr double kForcing = 0.03;
  constexpr Index kMostSteps = 500;
  if (form() != ReducedSystem::Form::diagonal) return system_->factor().solve(reduced_);
  set_size(image_, product_.size());
  const auto apply = [&](View v, Span out) {
    fill(whole_work_, 0);
    system_->scatter(v, whole_work_);
    multiply(whole_work_, image_);
    for (std::size_t j = 0; j < image_.size(); ++j) image_[j] += square_.shifts[j] * whole_work_[j];
    subtract_coupling(image_);
    system_->gather(image_, out);
  };
  const auto precondition = [&](View v, Span out) {
    copy(v, out);
    system_->factor().solve(out);
  };
  assign(right_side_, reduced_);
  const Index steps = iteration_.solve(apply, precondition, right_side_, kForcing, kMostSteps, reduced_);
  excess_flops_ += static_cast<double>(steps) * product_flops();
}

void BlockNormalSolver::solve(Span b) {
  assign(image_, b);
  subtract_coupling(image_);
  system_->gather(image_, reduced_);
  solve_reduced();
  if (eliminates()) {
    fill(whole_work_, 0);
    system_->scatter(reduced_, whole_work_);
    multiply(whole_work_, product_);
    add_scaled(b, -1, product_);
    schur_.solve_independent(b);
  }
  system_->scatter(reduced_, b);
}

}  // namespace cordon
