#include "linalg/sparse_cholesky.hpp"

#include <array>

#include "linalg/cholmod_session.hpp"

namespace cordon {

// cholmod_factorize permutes its input into a new matrix on every call. Keeping the permuted matrix here,
// and calling the numerical routines directly, avoids that allocation and transposition.
struct SparseCholesky::State {
  CholmodSession session;
  cholmod_factor* factor = nullptr;
  SparsePattern permuted;
  Vector permuted_values;
  Indices slots;  // of the original entries in the permuted matrix
  Vector work;
  Vector supernode_work;
  double flops = 0;
  double entries = 0;

  ~State() { cholmod_l_free_factor(&factor, session.get()); }

  const Index* order() const { return static_cast<const Index*>(factor->Perm); }
  Triangle triangle() const { return factor->is_super != 0 ? Triangle::lower : Triangle::upper; }

  void permute(const SparsePattern& lower) {
    Indices position(lower.cols);
    for (Index k = 0; k < lower.cols; ++k) position[order()[k]] = k;
    Coordinates moved;
    moved.rows.reserve(lower.size());
    moved.cols.reserve(lower.size());
    for (Index j = 0; j < lower.cols; ++j) {
      for (const Index i : lower.column(j)) {
        const auto [low, high] = std::minmax(position[i], position[j]);
        triangle() == Triangle::lower ? moved.add(high, low) : moved.add(low, high);
      }
    }
    permuted = compress(lower.rows, lower.cols, moved, slots);
    permuted_values.resize(permuted.size());
  }

  // The simplicial factor is L D L', with D in place of L's unit diagonal.
  struct Columns {
    const Index* starts;
    const Index* counts;
    const Index* rows;
    const double* values;
  };
  Columns columns() const {
    return {static_cast<const Index*>(factor->p), static_cast<const Index*>(factor->nz),
            static_cast<const Index*>(factor->i), static_cast<const double*>(factor->x)};
  }

  bool factor_simplicial(cholmod_sparse& matrix, double* shift) {
    // Row by row, in stretches that double, so that a negative pivot ends the work soon after it appears.
    const Index n = permuted.cols;
    // CHOLMOD empties an old factor by itself only when it is asked for all the rows at once.
    if (factor->nz != nullptr) std::fill_n(static_cast<Index*>(factor->nz), n, 1);
    factor->minor = n;
    for (Index done = 0; done < n;) {
      const Index end = std::min(n, 2 * done + 64);
      cholmod_l_rowfac(&matrix, nullptr, shift, done, end, factor, session.get());
      session.check();
      const Columns l = columns();
      for (; done < end; ++done) {
        if (!(l.values[l.starts[done]] > 0)) return false;
      }
    }
    return true;
  }

  // cholmod_solve would allocate, and copy the vector twice more.
  void solve_simplicial(Span x) const {
    const Columns l = columns();
    for (Index j = 0; j < std::ssize(x); ++j) {
      const double entry = x[j];
      for (Index k = l.starts[j] + 1, end = l.starts[j] + l.counts[j]; k < end; ++k)
        x[l.rows[k]] -= l.values[k] * entry;
    }
    for (Index j = std::ssize(x) - 1; j >= 0; --j) {
      double entry = x[j] / l.values[l.starts[j]];
      for (Index k = l.starts[j] + 1, end = l.starts[j] + l.counts[j]; k < end; ++k)
        entry -= l.values[k] * x[l.rows[k]];
      x[j] = entry;
    }
  }

  void solve_supernodal(Span x) {
    cholmod_dense column = cholmod_view(x);
    cholmod_dense scratch = cholmod_view(supernode_work);
    cholmod_l_super_lsolve(factor, &column, &scratch, session.get());
    cholmod_l_super_ltsolve(factor, &column, &scratch, session.get());
    session.check();
  }
};

SparseCholesky::SparseCholesky(const SparsePattern& lower) : state_(std::make_unique<State>()) {
  State& s = *state_;
  s.session->grow2 = 0;  // the factor is never updated, so its columns need no slack
  cholmod_sparse pattern = cholmod_view(lower, nullptr, Triangle::lower);
  s.factor = cholmod_l_analyze(&pattern, s.session.get());
  s.session.check();
  s.flops = s.session->fl;
  s.entries = s.session->lnz;
  s.permute(lower);
  s.work.resize(lower.cols);
  s.supernode_work.resize(std::max<std::size_t>(1, s.factor->maxesize));
}

SparseCholesky::~SparseCholesky() = default;

bool SparseCholesky::factor(View values, double shift) {
  State& s = *state_;
  for (Index k = 0; k < std::ssize(s.slots); ++k) s.permuted_values[s.slots[k]] = values[k];
  cholmod_sparse matrix = cholmod_view(s.permuted, s.permuted_values.data(), s.triangle());
  std::array<double, 2> complex_shift{shift, 0};
  if (!is_supernodal()) return s.factor_simplicial(matrix, complex_shift.data());
  cholmod_l_super_numeric(&matrix, nullptr, complex_shift.data(), s.factor, s.session.get());
  s.session.check();
  return s.factor->minor == s.factor->n;
}

void SparseCholesky::solve(Span b) const {
  State& s = *state_;
  const Index* order = s.order();
  for (Index k = 0; k < std::ssize(b); ++k) s.work[k] = b[order[k]];
  is_supernodal() ? s.solve_supernodal(s.work) : s.solve_simplicial(s.work);
  for (Index k = 0; k < std::ssize(b); ++k) b[order[k]] = s.work[k];
}

double SparseCholesky::flops() const { return state_->flops; }
double SparseCholesky::factor_entries() const { return state_->entries; }
bool SparseCholesky::is_supernodal() const { return state_->factor->is_super != 0; }

}  // namespace cordon
