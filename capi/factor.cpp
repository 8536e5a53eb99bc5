// The factorizations, as calls of their own.
#include <array>

#include "boundary.hpp"
#include "linalg/factors/cholesky.hpp"
#include "linalg/factors/indefinite_factor.hpp"
#include "linalg/factors/modified_cholesky.hpp"
#include "problem/assembly.hpp"

using namespace cordon;
using namespace cordon::capi;

struct cordon_factor {
  enum class Kind { cholesky, modified_cholesky, bunch_parlett, rook };

  cordon_factor(Kind kind, Layout given)
      : kind(kind),
        layout(std::move(given)),
        assembly(layout.cols(), {&layout}, kind == Kind::cholesky ? Storage::automatic : Storage::dense) {
    cholesky.attach(assembly.matrix());
  }

  Index size() const { return layout.cols(); }
  bool is_indefinite_kind() const { return kind >= Kind::bunch_parlett; }

  void compute(View values, double shift) {
    is_computed = false;
    SymmetricMatrix& matrix = assembly.matrix();
    fill(matrix.values(), 0);
    assembly.add(0, 1, values);
    for (Index j = 0; j < size(); ++j) matrix.values()[matrix.diagonal_slot(j)] += shift;
    if (kind == Kind::cholesky && !cholesky.factor(0)) {
      fail(Fault::indefinite, "the matrix is not positive definite; shift it, or choose another kind");
    }
    if (kind == Kind::modified_cholesky) modified.factor(matrix.dense());
    if (is_indefinite_kind())
      indefinite.factor(matrix.dense(), kind == Kind::rook ? Pivoting::rook : Pivoting::complete);
    is_computed = true;
  }

  Kind kind;
  Layout layout;
  SymmetricAssembly assembly;
  Cholesky cholesky;
  ModifiedCholesky modified;
  IndefiniteFactor indefinite;
  bool is_computed = false;
};

namespace {

using FactorKind = cordon_factor::Kind;
constexpr auto kFactorKinds =
    std::to_array<std::string_view>({"cholesky", "modified_cholesky", "bunch_parlett", "rook"});

template <class Factor>
Factor& computed(Factor* factor) {
  if (!present(factor, "factor")->is_computed)
    fail(Fault::argument, "there are no factors; call cordon_factor_compute");
  return *factor;
}

}  // namespace

int cordon_factor_create(const char* kind, int64_t n, int layout, int64_t count, const int64_t* rows,
                         const int64_t* cols, cordon_factor** out) {
  return guarded(__func__, [&] {
    cordon_factor*& factor = cleared(out);
    check_size("n", n, 1);
    const auto chosen = static_cast<FactorKind>(choice("kind", kind, kFactorKinds));
    factor = new cordon_factor(chosen, Layout::symmetric(n, layout, count, rows, cols));
  });
}

void cordon_factor_destroy(cordon_factor* factor) { delete factor; }

int cordon_factor_compute(cordon_factor* factor, const double* values, double shift) {
  return computing(__func__, [&] {
    if (!std::isfinite(shift)) fail(Fault::argument, "shift = ", shift, " must be finite");
    const View entries = finite_array("values", values, present(factor, "factor")->layout.count());
    factor->compute(entries, shift);
  });
}

int cordon_factor_solve(cordon_factor* factor, double* b) {
  return guarded(__func__, [&] {
    cordon_factor& f = computed(factor);
    const Span x(b, finite_array("b", b, f.size()).size());
    if (f.kind == FactorKind::cholesky) return f.cholesky.solve(x);
    f.is_indefinite_kind() ? f.indefinite.solve(x) : f.modified.solve(x);
  });
}

int cordon_factor_get_inertia(const cordon_factor* factor, int64_t* positive, int64_t* negative,
                              int64_t* zero) {
  return guarded(__func__, [&] {
    const cordon_factor& f = computed(factor);
    const Inertia inertia = f.is_indefinite_kind() ? f.indefinite.inertia() : Inertia{f.size(), 0, 0};
    offer(positive, inertia.positive);
    offer(negative, inertia.negative);
    offer(zero, inertia.zero);
  });
}

int cordon_factor_get_negative_curvature(cordon_factor* factor, double* direction, int* found) {
  return guarded(__func__, [&] {
    cordon_factor& f = computed(factor);
    const Span out = output_array(direction, f.size(), "direction");
    int& is_found = *present(found, "found");
    is_found = 0;
    if (f.kind == FactorKind::cholesky) return;
    is_found = static_cast<int>(f.is_indefinite_kind() ? f.indefinite.negative_curvature(out)
                                                       : f.modified.negative_curvature(out));
  });
}

int cordon_factor_get_parts(const cordon_factor* factor, int64_t* order, double* lower, double* diagonal,
                            double* subdiagonal, double* added) {
  return guarded(__func__, [&] {
    const cordon_factor& f = computed(factor);
    if (f.kind == FactorKind::cholesky)
      fail(Fault::unsupported, "the kind \"cholesky\" does not show its factors");
    const bool pivots = f.is_indefinite_kind();
    const DenseMatrix& l = pivots ? f.indefinite.lower() : f.modified.lower();
    const Index n = f.size();
    for (Index k = 0; k < n; ++k) {
      if (order != nullptr) order[k] = pivots ? f.indefinite.order()[k] : f.modified.order()[k];
      if (diagonal != nullptr) diagonal[k] = pivots ? l(k, k) : f.modified.pivots()[k];
      if (subdiagonal != nullptr) subdiagonal[k] = pivots ? f.indefinite.subdiagonal()[k] : 0;
      if (added != nullptr) added[k] = pivots ? 0 : f.modified.added()[k];
      for (Index i = 0; i < n && lower != nullptr; ++i) lower[i + k * n] = i > k ? l(i, k) : i == k ? 1 : 0;
    }
  });
}
