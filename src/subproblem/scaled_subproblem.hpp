#pragma once

#include <memory>

#include "linalg/matrix.hpp"
#include "subproblem/subproblem.hpp"

namespace cordon {

// Lets any solver take a model with scales and shifts, by posing it the transformed model. Variables that
// are held still drop out of a dense matrix or an operator. A sparse matrix keeps them, decoupled, so that
// its pattern, and the analysis of it, serve every face.
class ScaledSubproblem final : public Subproblem {
 public:
  explicit ScaledSubproblem(std::unique_ptr<Subproblem> solver) : solver_(std::move(solver)) {}

  void pose(const QuadraticModel& model) override;
  Step solve(const Region& region, Span step) override;

 private:
  // D^power A D^power + diag(shifts), on the kept variables.
  class Transformed final : public SymmetricOperator {
   public:
    void set(const ScaledSubproblem& owner, const SymmetricOperator& original, bool inverts, View shifts);
    Index size() const override { return std::ssize(owner_->kept_); }
    void apply(View v, Span out) const override;

   private:
    const ScaledSubproblem* owner_ = nullptr;
    const SymmetricOperator* original_ = nullptr;
    Vector factors_;
    View shifts_;
    mutable Vector input_;
    mutable Vector output_;
  };

  void pose_transformed(const QuadraticModel& model);
  double scale_of(Index j) const { return scales_.empty() ? 1 : scales_[j]; }
  double shift_of(Index j) const { return shifts_.empty() ? 0 : shifts_[j]; }
  void transform_dense(const DenseMatrix& original);
  void transform_sparse(const SymmetricMatrix& original);

  std::unique_ptr<Subproblem> solver_;
  bool is_plain_ = true;
  View scales_;
  View shifts_;
  Indices kept_;
  bool moves_any_ = true;
  SymmetricMatrix matrix_;
  Transformed hessian_;
  Transformed preconditioner_;
  Vector gradient_;
  Vector step_;
};

}  // namespace cordon
