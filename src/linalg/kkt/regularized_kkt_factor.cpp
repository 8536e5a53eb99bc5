// A sparse L D L' of the regularized matrix. The signs of D give the inertia.

#include "linalg/factors/ordering.hpp"
#include "linalg/factors/supernodal_ldl.hpp"
#include "linalg/kkt/kkt_factor.hpp"
#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

constexpr Index kNoPartner = -1;

// For each row of A, its variables whose entries are not much smaller than the row's largest.
SparsePattern strong_variables(const SymmetricMatrix& matrix, Index variables) {
  constexpr double kLeastShare = 0.01;  // the usual threshold of sparse pivoting
  const View values = matrix.values();
  Vector largest(matrix.size());
  SparsePattern strong{.rows = matrix.size(), .cols = variables};
  matrix.for_each([&](Index i, Index j, Index slot) {
    if (j < variables) largest[i] = std::max(largest[i], std::abs(values[slot]));
  });
  const SparsePattern& pattern = matrix.sparse().pattern();
  strong.row_of.reserve(pattern.size());
  for (Index j = 0; j < variables; ++j) {
    for (Index k = pattern.starts[j]; k < pattern.starts[j + 1]; ++k) {
      const Index i = pattern.row_of[k];
      if (i >= variables && std::abs(values[k]) >= kLeastShare * largest[i]) strong.row_of.push_back(i);
    }
    strong.starts.push_back(strong.size());
  }
  Indices origins;
  return transpose(strong, origins);
}

// A row that follows one of its variables has had the zero on its diagonal filled, so its pivot does not
// vanish. Gives each row, in turn, the earliest of its variables that no other row has, and delays the row
// until just after that variable. One row at most waits for each variable, which keeps the added fill small.
Indices order_with_partners(const SymmetricMatrix& matrix, Index variables, const Indices& given) {
  const SparsePattern candidates = strong_variables(matrix, variables);
  Indices position(matrix.size());
  for (Index k = 0; k < matrix.size(); ++k) position[given[k]] = k;

  Indices partner(variables, kNoPartner);
  Indices order;
  order.reserve(matrix.size());
  for (const Index next : given) {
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

// Partners are given up where they would add much fill.
Supernodes analyse_kkt(const SymmetricMatrix& matrix, Index variables, const Ordering& ordering) {
  constexpr double kLargestGrowth = 1.25;
  constexpr double kCheapFlopsPerRow = 500;  // about the rest of an iteration
  const SparsePattern& pattern = matrix.sparse().pattern();
  return memoized_if_warm({pattern.starts, pattern.row_of, std::array{variables}}, [&] {
    Supernodes shape = find_supernodes(pattern, order_with_partners(matrix, variables, ordering.order));
    if (shape.flops <=
        kLargestGrowth * ordering.flops + kCheapFlopsPerRow * static_cast<double>(matrix.size()))
      return shape;
    return find_supernodes(pattern, ordering.order);
  });
}

class RegularizedKktFactor final : public KktFactor {
 public:
  RegularizedKktFactor(const SymmetricMatrix& matrix, Index variables, const Ordering& ordering)
      : variables_(variables),
        factor_(matrix.sparse().pattern(), analyse_kkt(matrix, variables, ordering)),
        shifts_(matrix.size()) {}

  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    regularization_.renew();
    const Outcome outcome = attempt(matrix, wanted_negative);
    const bool is_doubtful = outcome.inertia == KktInertia::singular ||
                             (outcome.inertia == KktInertia::nonconvex &&
                              outcome.error > std::min(regularization_.primal(), regularization_.dual()));
    KktInertia inertia = outcome.inertia;
    if (is_doubtful && !regularization_.is_safe()) {
      regularization_.retreat();
      inertia = attempt(matrix, wanted_negative).inertia;
    }
    // The regularized matrix has at least the wanted negative eigenvalues, so fewer are rounding.
    while (inertia == KktInertia::singular && regularization_.exceed_safety())
      inertia = attempt(matrix, wanted_negative).inertia;
    return inertia;
  }
  Regularization* regularization() override { return &regularization_; }
  void solve(Span b) override { factor_.solve(b); }
  // A solve is bound by memory, and blocks make a flop of the factorization several times cheaper.
  double solves_per_factorization() const override { return factor_.flops() / (20 * factor_.entries()); }

 private:
  struct Outcome {
    KktInertia inertia;
    double error;  // of the pivots
  };

  Outcome attempt(const SymmetricMatrix& matrix, Index wanted_negative) {
    fill(Span(shifts_).first(variables_), regularization_.primal());
    fill(Span(shifts_).subspan(variables_), -regularization_.dual());
    const auto [negative, largest] = factor_.factor(matrix.values(), shifts_, wanted_negative);
    return {std::isinf(largest) ? KktInertia::singular : compare_inertia(negative, wanted_negative),
            kEpsilon * largest};
  }

  Index variables_;
  SupernodalLdl factor_;
  Vector shifts_;
  Regularization regularization_{variables_};
};

}  // namespace

std::unique_ptr<KktFactor> make_sparse_kkt_factor(const SymmetricMatrix& matrix, Index variables) {
  return std::make_unique<RegularizedKktFactor>(matrix, variables,
                                                order_for_least_work(matrix.sparse().pattern()));
}

// Pivoting is the safer, and is kept wherever it costs little more.
std::unique_ptr<KktFactor> make_kkt_factor(const SymmetricMatrix& matrix, Index variables) {
  constexpr Index kLargestAlwaysDense = 32;
  constexpr double kNearlyFull = 0.8;
  if (matrix.size() > kLargestAlwaysDense) {
    const Ordering ordering = order_for_least_work(matrix.sparse().pattern());
    if (ordering.flops < kNearlyFull * std::pow(matrix.size(), 3) / 3)
      return std::make_unique<RegularizedKktFactor>(matrix, variables, ordering);
  }
  return make_dense_kkt_factor(matrix, variables);
}

}  // namespace cordon
