#pragma once

#include "subproblem/multilevel/transfer.hpp"
#include "subproblem/projected_search.hpp"

namespace cordon {

// The recursive step of Gratton, Mouffe, Toint and Weber-Mendonça (2008), in the maximum norm. Each level
// smooths, hands the Galerkin model of what is left to the next coarser one, takes that one's step, and
// smooths again. The coarsest level takes an ordinary step. The Hessian must be a matrix.
class MultilevelStep final : public Subproblem {
 public:
  // The finest transfer comes first.
  MultilevelStep(const Box& bounds, List<Transfer> transfers)
      : bounds_(bounds), transfers_(std::move(transfers)), levels_(transfers_.size() + 1) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  void restrict_matrices();
  double cycle(std::size_t depth);
  double solve_coarsest();

  const Box& bounds_;
  List<Transfer> transfers_;
  List<Level> levels_;
  QuadraticModel model_;
  bool has_coarse_matrices_ = false;

  SymmetricMatrix coarsest_matrix_;
  Box coarsest_box_;
  std::optional<ProjectedSearch> coarsest_solver_;
  Vector direction_;
  Vector work_;
};

}  // namespace cordon
