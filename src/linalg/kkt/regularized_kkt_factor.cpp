// A sparse L D L' of the regularized matrix. The signs of D give the inertia.

#include <optional>

#include "linalg/factors/ordering.hpp"
#include "linalg/factors/precise_ldl.hpp"
#include "linalg/factors/supernodal_ldl.hpp"
#include "linalg/kkt/kkt_factor.hpp"
#include "linalg/reuse/memo.hpp"

namespace cordon {
namespace {

constexpr Index32 kNoPartner = -1;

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
Indices32 order_with_partners(const SymmetricMatrix& matrix, Index variables, const Indices32& given) {
  const SparsePattern candidates = strong_variables(matrix, variables);
  const Indices32 position = inverse_of(given);
  Indices32 partner(variables, kNoPartner);
  Indices32 order;
  order.reserve(matrix.size());
  for (const Index32 next : given) {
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
std::shared_ptr<const LdlPlan> analyse_kkt(const SymmetricMatrix& matrix, Index variables,
                                           const Ordering& ordering) {
  constexpr double kLargestGrowth = 1.25;
  constexpr double kCheapFlopsPerRow = 500;  // about the rest of an iteration
  const SparsePattern& pattern = matrix.sparse().pattern();
  return memoized_if_warm({pattern.starts, pattern.row_of, std::array{variables}}, [&] {
    const auto plan =
        plan_ldl(pattern, order_with_partners(matrix, variables, ordering.order),
                 kLargestGrowth * ordering.flops + kCheapFlopsPerRow * static_cast<double>(matrix.size()));
    return plan ? plan : plan_ldl(pattern, ordering.order);
  });
}

class RegularizedKktFactor final : public KktFactor {
 public:
  RegularizedKktFactor(const SymmetricMatrix& matrix, Index variables, const Ordering& ordering)
      : variables_(variables), factor_(analyse_kkt(matrix, variables, ordering)), shifts_(matrix.size()) {}

  KktInertia factor(const SymmetricMatrix& matrix, Index wanted_negative) override {
    is_precise_ = precise_left_-- > 0;
    if (is_precise_) return attempt(matrix, wanted_negative).inertia;
    regularization_.renew();
    Outcome outcome = attempt(matrix, wanted_negative);
    const bool is_doubtful = outcome.inertia == KktInertia::singular ||
                             (outcome.inertia == KktInertia::nonconvex &&
                              outcome.error > std::min(regularization_.primal(), regularization_.dual()));
    if (is_doubtful && !regularization_.is_safe()) {
      regularization_.retreat();
      outcome = attempt(matrix, wanted_negative);
    }
    while (outcome.is_void() && regularization_.exceed_safety()) outcome = attempt(matrix, wanted_negative);
    return outcome.inertia;
  }

  // A matrix that is only just nonconvex keeps the factor of its convex neighbour.
  std::optional<KktInertia> improve(const SymmetricMatrix& matrix, Index wanted_negative,
                                    double rounding) override {
    constexpr double kGrossRounding = 1e-2;  // which refinement can no longer remove
    if (is_precise_ || precise_left_ > 0) return std::nullopt;
    if (raise_precision()) {
      is_precise_ = attempt(matrix, wanted_negative).inertia == KktInertia::right;
      return is_precise_ ? std::optional(KktInertia::right) : std::nullopt;
    }
    if (rounding < kGrossRounding || regularization_.is_safe()) return std::nullopt;
    regularization_.retreat();
    return factor(matrix, wanted_negative);
  }

  Regularization* regularization() override { return is_precise_ ? nullptr : &regularization_; }
  void solve(Span b) override { is_precise_ ? precise_->solve(b) : factor_.solve(b); }
  // A solve is bound by memory, and blocks make a flop of the factorization several times cheaper.
  double solves_per_factorization() const override { return factor_.flops() / (20 * factor_.entries()); }

 private:
  struct Outcome {
    KktInertia inertia;
    double error;  // of the pivots

    // The regularized matrix has at least the wanted negative eigenvalues, so fewer are rounding. So may more
    // be, once the errors are as large as the entries.
    bool is_void() const {
      return inertia == KktInertia::singular || (inertia == KktInertia::nonconvex && error > 1);
    }
  };

  // With many eigenvalues below the terms that a factor in doubles needs, refinement would take a solve for
  // each. Twice the precision allows terms of an ulp. It lasts twice as long each time that it is needed.
  bool raise_precision() {
    constexpr double kMostFlopsPerEntry = 40;  // a precise factor then costs about two failed refinements
    if (factor_.flops() > kMostFlopsPerEntry * factor_.entries()) return false;
    if (!precise_) precise_.emplace(factor_.plan());
    precise_left_ = precise_span_ *= 2;
    return is_precise_ = true;
  }

  Outcome attempt(const SymmetricMatrix& matrix, Index wanted_negative) {
    fill(Span(shifts_).first(variables_), is_precise_ ? Regularization::kLeast : regularization_.primal());
    fill(Span(shifts_).subspan(variables_), -(is_precise_ ? Regularization::kLeast : regularization_.dual()));
    const auto [negative, largest] = is_precise_ ? precise_->factor(matrix.values(), shifts_, wanted_negative)
                                                 : factor_.factor(matrix.values(), shifts_, wanted_negative);
    return {std::isinf(largest) ? KktInertia::singular : compare_inertia(negative, wanted_negative),
            kEpsilon * largest};
  }

  Index variables_;
  SupernodalLdl factor_;
  Vector shifts_;
  Regularization regularization_{variables_};
  std::optional<PreciseLdl> precise_;
  bool is_precise_ = false;
  Index precise_span_ = 2;  // in factorizations
  Index precise_left_ = 0;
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
