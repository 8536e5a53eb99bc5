// CHOLMOD does not pivot. Two things make up for that: an order in which a row of A follows one of its
// variables, so that its zero on the diagonal has been filled, and the replacement of any pivot that is still
// too small, as in Li and Demmel (1998).
#include <numeric>

#include "linalg/cholmod_factor.hpp"
#include "linalg/kkt/kkt_factor.hpp"

namespace cordon {
namespace {

constexpr Index kNoPartner = -1;

// For each row of A, its variables whose entries are not much smaller than the row's largest.
SparsePattern strong_variables(const SymmetricMatrix& matrix, Index variables) {
  constexpr double kLeastShare = 0.01;
  const View values = matrix.values();
  Vector largest(matrix.size());
  matrix.for_each([&](Index i, Index j, Index slot) {
    if (j < variables) largest[i] = std::max(largest[i], std::abs(values[slot]));
  });
  Coordinates strong;
  matrix.for_each([&](Index i, Index j, Index slot) {
    if (j < variables && i >= variables && std::abs(values[slot]) >= kLeastShare * largest[i])
      strong.add(j, i);
  });
  Indices slots;
  return compress(variables, matrix.size(), strong, slots);
}

// Gives each row, in turn, the earliest of its variables that no other row has, and delays the row until just
// after that variable. One row at most waits for each variable, which keeps the added fill small.
Indices order_with_partners(const SymmetricMatrix& matrix, Index variables) {
  const Indices by_degree = minimum_degree_order(matrix.sparse().pattern());

  const SparsePattern candidates = strong_variables(matrix, variables);
  Indices position(matrix.size());
  for (Index k = 0; k < matrix.size(); ++k) position[by_degree[k]] = k;

  Indices partner(variables, kNoPartner);
  Indices order;
  order.reserve(matrix.size());
  for (const Index next : by_degree) {
    if (next < variables) {
      order.push_back(next);
      if (partner[next] != kNoPartner) order.push_back(partner[next]);
      continue;
    }
    Index chosen = kNoPartner;
    for (const Index j : candidates.column(next)) {
      if (partner[j] == kNoPartner && (chosen == kNoPartner || position[j] < position[chosen])) chosen = j;
    }
    if (chosen != kNoPartner) partner[chosen] = next;
    if (chosen == kNoPartner || position[chosen] < position[next]) order.push_back(next);
  }
  return order;
}

class StaticKktFactor final : public KktFactor {
 public:
  StaticKktFactor(const SymmetricMatrix& matrix, Index variables)
      : variables_(variables),
        factor_(matrix.sparse().pattern(), CholmodFactor::Form::simplicial,
                order_with_partners(matrix, variables)) {}

  // A variable's tiny pivot comes from a flat model, and would cause growth. A row's comes from
  // ill-conditioned rows, where it carries meaning down to the level of rounding.
  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    constexpr double kLeastPivot = 1e-10;
    constexpr double kNegligiblePivot = 1e-15;
    constexpr double kRowPivot = 1e-13;
    factor_.load(matrix.values());
    Index negative = 0;
    for (Index k = 0; k < factor_.size() && negative <= wanted_negative; ++k) {
      factor_.factor_rows(k, k + 1, 0);
      double& pivot = factor_.pivot(k);
      if (!std::isfinite(pivot)) return KktInertia::singular;
      const bool is_variable = factor_.original_row(k) < variables_;
      if (std::abs(pivot) < (is_variable ? kLeastPivot : kNegligiblePivot))
        pivot = is_variable ? kLeastPivot : -kRowPivot;
      if (pivot < 0) ++negative;
    }
    return compare_inertia(negative, wanted_negative);
  }
  void solve(Span b) override { factor_.solve(b); }
  double flops() const override { return factor_.flops(); }

 private:
  Index variables_;
  CholmodFactor factor_;
};

}  // namespace

std::unique_ptr<KktFactor> make_static_kkt_factor(const SymmetricMatrix& matrix, Index variables) {
  return std::make_unique<StaticKktFactor>(matrix, variables);
}

}  // namespace cordon
