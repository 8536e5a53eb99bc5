// CHOLMOD does not pivot. Two things make up for that: an order in which a row of A follows one of its
// variables, so that its zero on the diagonal has been filled, and the replacement of any pivot that is still
// too small, as in Li and Demmel (1998).
#include <optional>

#include "linalg/factors/cholmod_factor.hpp"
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
  strong.rows.reserve(values.size());
  strong.cols.reserve(values.size());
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

  // A call to CHOLMOD costs as much as a row of a banded factor. So the rows go in stretches, unless the last
  // matrix had a pivot to replace, or this one turns out to have.
  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    constexpr Index kStretch = 256;
    std::optional<KktInertia> inertia;
    if (!has_replaced_) inertia = factor_in_stretches(matrix, wanted_negative, kStretch);
    if (!inertia) inertia = factor_in_stretches(matrix, wanted_negative, 1);
    return inertia.value_or(KktInertia::singular);
  }
  void solve(Span b) override { factor_.solve(b); }
  double flops() const override { return factor_.flops(); }

 private:
  // Nothing if a pivot was replaced after later rows had used it.
  std::optional<KktInertia> factor_in_stretches(const SymmetricMatrix& matrix, Index wanted_negative,
                                                Index stretch) {
    factor_.load(matrix.values());
    has_replaced_ = false;
    Index negative = 0;
    for (Index k = 0, end = 0; k < factor_.size() && negative <= wanted_negative; ++k) {
      if (k == end) {
        end = std::min(factor_.size(), k + stretch);
        factor_.factor_rows(k, end, 0);
      }
      if (!std::isfinite(factor_.pivot(k))) return KktInertia::singular;
      if (replace_tiny_pivot(k) && k + 1 < end) return std::nullopt;
      if (factor_.pivot(k) < 0) ++negative;
    }
    return compare_inertia(negative, wanted_negative);
  }

  // A variable's tiny pivot comes from a flat model, and would cause growth. A row's comes from
  // ill-conditioned rows, where it carries meaning down to the level of rounding.
  bool replace_tiny_pivot(Index k) {
    constexpr double kLeastPivot = 1e-10;
    constexpr double kNegligiblePivot = 1e-15;
    constexpr double kRowPivot = 1e-13;
    double& pivot = factor_.pivot(k);
    if (std::abs(pivot) >= kLeastPivot) return false;
    const bool is_variable = factor_.original_row(k) < variables_;
    if (!is_variable && std::abs(pivot) >= kNegligiblePivot) return false;
    pivot = is_variable ? kLeastPivot : -kRowPivot;
    has_replaced_ = true;
    return true;
  }

  Index variables_;
  CholmodFactor factor_;
  bool has_replaced_ = false;  // a pivot of the last matrix
};

}  // namespace

std::unique_ptr<KktFactor> make_static_kkt_factor(const SymmetricMatrix& matrix, Index variables) {
  return std::make_unique<StaticKktFactor>(matrix, variables);
}

}  // namespace cordon
