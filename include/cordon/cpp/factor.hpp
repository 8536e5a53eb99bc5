// Factorizations of a symmetric matrix, and updates of factors.
#pragma once

#include <optional>

#include "handle.hpp"

namespace cordon {
inline namespace v1 {

// Each member is the cordon_factor call of the same name.
class Factor : public detail::Handle<cordon_factor, cordon_factor_destroy> {
 public:
  struct Inertia {
    Index positive, negative, zero;
    bool operator==(const Inertia&) const = default;
  };
  // P'(A + E)P = L D L', with L by columns
  struct Parts {
    std::vector<Index> order;
    Vector lower, diagonal, subdiagonal, added;
  };

  explicit Factor(Index n, const std::string& kind = "cholesky",
                  const Pattern& pattern = Pattern::dense_rows())
      : Handle(create, kind.c_str(), n, pattern.arguments(n, n)), n_(n), count_(pattern.value_count(n, n)) {}

  Factor& compute(Reals values, double shift = 0) {
    detail::check(cordon_factor_compute(handle(), detail::sized("values", values, count_), shift));
    return *this;
  }
  [[nodiscard]] Vector solve(Reals b) {
    Vector x(b.begin(), b.end());
    detail::check(cordon_factor_solve(handle(), detail::sized("b", Span(x), n_)));
    return x;
  }
  Inertia inertia() const {
    Inertia counts{};
    detail::check(cordon_factor_get_inertia(handle(), &counts.positive, &counts.negative, &counts.zero));
    return counts;
  }
  std::optional<Vector> negative_curvature() {
    Vector direction = detail::zeros(n_);
    int found = 0;
    detail::check(cordon_factor_get_negative_curvature(handle(), direction.data(), &found));
    return found != 0 ? std::optional(std::move(direction)) : std::nullopt;
  }
  Parts parts() const {
    // The kinds that may be too large for a dense L are refused here, before it is allocated.
    detail::check(cordon_factor_get_parts(handle(), nullptr, nullptr, nullptr, nullptr, nullptr));
    const Vector line = detail::zeros(n_);
    Parts found{std::vector<Index>(line.size()), detail::zeros(n_ * n_), line, line, line};
    detail::check(cordon_factor_get_parts(handle(), found.order.data(), found.lower.data(),
                                          found.diagonal.data(), found.subdiagonal.data(),
                                          found.added.data()));
    return found;
  }

 private:
  static int create(const char* kind, Index n, Pattern::Arguments pattern, cordon_factor** out) {
    return cordon_factor_create(kind, n, pattern.layout, pattern.count, pattern.rows, pattern.cols, out);
  }

  Index n_;
  Index count_;
};

// Matrices are stored by columns, and `ldl` has D on its diagonal and L below.

// A + weight u u' without v, and otherwise A + weight (u v' + v u').
inline void ldl_update(Span ldl, double weight, Reals u, Reals v = {}) {
  const Index n = std::ssize(u);
  detail::check(cordon_ldl_update(n, detail::sized("ldl", ldl, detail::area(n, n)), weight, u.data(),
                                  detail::sized_or_null("v", v, n)));
}

[[nodiscard]] inline Vector ldl_append(Reals ldl, Reals column) {
  const Index n = std::ssize(column) - 1;
  const double* factors = detail::sized("ldl", ldl, detail::area(n, n));
  Vector out = detail::zeros((n + 1) * (n + 1));
  detail::check(cordon_ldl_append(n, factors, column.data(), out.data()));
  return out;
}

[[nodiscard]] inline Vector ldl_remove(Index n, Reals ldl, Index position) {
  const double* factors = detail::sized("ldl", ldl, detail::area(n, n));
  Vector out = detail::zeros((n - 1) * (n - 1));
  detail::check(cordon_ldl_remove(n, factors, position, out.data()));
  return out;
}

// Q R + u v'
inline void qr_update(Span q, Span r, Reals u, Reals v) {
  const Index m = std::ssize(u), n = std::ssize(v);
  detail::check(cordon_qr_update(m, n, detail::sized("q", q, detail::area(m, m)),
                                 detail::sized("r", r, detail::area(m, n)), u.data(), v.data()));
}

}  // namespace v1
}  // namespace cordon
