// Quasi-Newton matrices that keep the Hessian's pattern. Numbers refer to Sun and Yuan (2006).
#pragma once

#include "curvature/curvature.hpp"
#include "linalg/linear_cg.hpp"

namespace cordon {

class SparseSecant : public Curvature {
 public:
  const SymmetricOperator& hessian_at(const Iterate& /*iterate*/) final { return matrix_; }
  bool learns() const final { return true; }
  void restart(double scale) final;
  void learn(Secant secant) final;

 protected:
  // Only the pattern of the matrix counts.
  explicit SparseSecant(SymmetricMatrix pattern);

  virtual void absorb(View s, View y) = 0;
  // Adds u v' + v u' to the entries that the pattern has.
  void add_within_pattern(SymmetricMatrix& matrix, double weight, View u, View v) const;

  SymmetricMatrix matrix_;
  SymmetricMatrix trial_change_;
  Vector residual_;
  LinearCg solver_;

 private:
  bool is_sized_ = false;
};

// Toint (1977), (5.6.25): the least change that gives B s = y. Shanno (1980), (5.6.65), first makes the BFGS
// update within the pattern.
class LeastChangeSecant final : public SparseSecant {
 public:
  enum class From { last_matrix, bfgs_update };
  LeastChangeSecant(SymmetricMatrix pattern, From from) : SparseSecant(std::move(pattern)), from_(from) {}

 private:
  void absorb(View s, View y) override;

  From from_;
  Vector diagonal_;
  Vector multipliers_;
};

// (5.6.76): the matrix that fits the last few secants best, each scaled to a step of unit length.
class MultiSecant final : public SparseSecant {
 public:
  MultiSecant(SymmetricMatrix pattern, Index memory);

 private:
  void absorb(View s, View y) override;
  void gather_misfit(const SymmetricMatrix& matrix, double weight_of_changes, Span out);

  Index stored_ = 0;
  DenseMatrix steps_;
  DenseMatrix changes_;
  Vector misfit_;
  Vector correction_;
};

}  // namespace cordon
