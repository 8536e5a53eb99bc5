// A factor of CHOLMOD's with the permuted matrix that it is computed from. Only .cpp files of this folder
// include it.
#pragma once

#include "linalg/factors/cholmod_session.hpp"

namespace cordon {

// cholmod_factorize permutes its input into a new matrix on every call, and cholmod_solve allocates. Keeping
// the permuted matrix here, and calling the numerical routines directly, avoids both.
class CholmodFactor {
 public:
  enum class Form { fastest, simplicial };

  // `lower` is a lower triangle with every diagonal entry. An empty `order` asks for minimum degree.
  CholmodFactor(const SparsePattern& lower, Form form, std::span<const Index> order = {});
  ~CholmodFactor() { cholmod_l_free_factor(&factor_, session_.get()); }
  CholmodFactor(const CholmodFactor&) = delete;
  CholmodFactor& operator=(const CholmodFactor&) = delete;

  Index size() const { return permuted_.cols; }
  bool is_supernodal() const { return factor_->is_super != 0; }
  double flops() const { return flops_; }
  double entries() const { return entries_; }
  // The row of the matrix that is eliminated k-th.
  Index original_row(Index k) const { return static_cast<const Index*>(factor_->Perm)[k]; }

  // Takes new values, in the order of the pattern, and empties the factor.
  void load(View values);
  // L L' of the matrix plus shift * I. False when that is not positive definite.
  bool factor_supernodal(double shift);
  // The next rows of the simplicial L D L'. Their pivots may be changed before later rows are computed.
  void factor_rows(Index first, Index end, double shift);
  double& pivot(Index k) {
    return static_cast<double*>(factor_->x)[static_cast<const Index*>(factor_->p)[k]];
  }

  // Overwrites b with the solution.
  void solve(Span b);

 private:
  Triangle triangle() const { return is_supernodal() ? Triangle::lower : Triangle::upper; }
  void permute(const SparsePattern& lower);
  bool has_positive_supernodes() const;
  void solve_simplicial(Span x) const;
  void solve_supernodal(Span x);

  CholmodSession session_;
  cholmod_factor* factor_ = nullptr;
  double flops_ = 0;
  double entries_ = 0;
  SparsePattern permuted_;
  Vector permuted_values_;
  cholmod_sparse matrix_{};
  Indices slots_;  // of the original entries in the permuted matrix
  Vector work_;
  Vector supernode_work_;
};

// The approximate minimum degree order of a symmetric pattern, with its dense rows last.
Indices minimum_degree_order(const SparsePattern& lower);

}  // namespace cordon
