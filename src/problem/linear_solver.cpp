#include "problem/linear_solver.hpp"

#include "problem/evaluator.hpp"

namespace cordon {
namespace {

struct SignCounts {
  Index positive = 0;
  Index negative = 0;
};

// Diagonal entries of one sign that dominate their rows make a definite principal submatrix. By Cauchy's
// interlacing, the whole matrix has at least as many eigenvalues of that sign.
SignCounts evident_eigenvalues(const SymmetricMatrix& matrix) {
  constexpr double kMargin = 0.01;  // beside entries of about 1, no solver takes this for zero
  Vector others(matrix.size());
  matrix.for_each([&, values = matrix.values()](Index i, Index j, Index slot) {
    if (i == j || matrix.diagonal(i) * matrix.diagonal(j) <= 0) return;
    others[i] += std::abs(values[slot]);
    others[j] += std::abs(values[slot]);
  });
  SignCounts evident;
  for (Index j = 0; j < matrix.size(); ++j) {
    if (std::abs(matrix.diagonal(j)) > others[j] + kMargin)
      ++(matrix.diagonal(j) > 0 ? evident.positive : evident.negative);
  }
  return evident;
}

// Without this, a solver that miscounts would only drive the Hessian's shift to its limit.
void require_possible_inertia(const SymmetricMatrix& matrix, Index negative, Index zero) {
  const Index order = matrix.size();
  const SignCounts evident = evident_eigenvalues(matrix);
  if (negative >= evident.negative && zero >= 0 && negative <= order &&
      zero <= order - negative - evident.positive)
    return;
  fail(Fault::callback, "the linear solver reported ", negative, " negative and ", zero,
       " zero eigenvalues, but this matrix of order ", order, " has at least ", evident.negative,
       " negative and ", evident.positive, " positive ones");
}

void require_possibly_singular(const SymmetricMatrix& matrix) {
  const SignCounts evident = evident_eigenvalues(matrix);
  if (evident.positive + evident.negative == matrix.size())
    fail(Fault::callback, "the linear solver found no factor of a matrix that is diagonally dominant");
}

class UserKktFactor final : public KktFactor {
 public:
  UserKktFactor(const LinearSolver& solver, const SymmetricMatrix& matrix) : solver_(solver) {
    Indices rows;
    Indices cols;
    matrix.for_each([&](Index i, Index j, Index) { rows.push_back(i), cols.push_back(j); });
    if (!run_callback("linear solver's analyse",
                      [&] { return solver_.analyse(matrix.size(), rows, cols, matrix.values()); }))
      fail(Fault::callback, "the linear solver could not analyse a matrix of order ", matrix.size());
  }

  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    matrix_ = &matrix;
    Index negative = 0;
    Index zero = 0;
    if (!run_callback("linear solver's factorize",
                      [&] { return solver_.factorize(matrix.values(), negative, zero); })) {
      require_possibly_singular(matrix);
      return KktInertia::singular;
    }
    if (negative == wanted_negative && zero == 0) return KktInertia::right;
    require_possible_inertia(matrix, negative, zero);
    return negative > wanted_negative ? KktInertia::nonconvex : KktInertia::singular;
  }

  // However ill-conditioned the matrix, a factorization leaves a small backward error. Perturbed pivots and
  // single precision leave about 1e-7, and refinement removes that.
  void solve(Span b) override {
    constexpr double kGrossBackwardError = 1e-2;
    assign(given_, b);
    if (!all_finite(given_)) return;
    if (!run_callback("linear solver's backsolve", [&] { return solver_.backsolve(b); }) || !all_finite(b))
      fail(Fault::callback,
           "the linear solver gave no finite solution, after a factorization that succeeded");
    residual_.resize(b.size());
    matrix_->apply(b, residual_);
    add_scaled(residual_, -1, given_);
    const double error = max_norm(residual_) / (max_norm(b) + max_norm(given_));
    if (error > kGrossBackwardError)
      fail(Fault::callback, "the linear solver's solution does not solve the system: its backward error is ",
           error);
  }

 private:
  const LinearSolver& solver_;
  const SymmetricMatrix* matrix_ = nullptr;  // the last that was factored
  Vector given_;
  Vector residual_;
};

}  // namespace

std::unique_ptr<KktFactor> make_user_kkt_factor(const LinearSolver& solver, const SymmetricMatrix& matrix) {
  return std::make_unique<UserKktFactor>(solver, matrix);
}

}  // namespace cordon
