#include "linalg/factors/factor_updates.hpp"

#include "linalg/factors/plane_rotation.hpp"

namespace cordon {

void Ldl::set_identity(Index n, double diagonal) {
  factors_.resize(n, n);
  factors_.set_identity(diagonal);
}

bool Ldl::factor(const DenseMatrix& a) {
  factors_ = a;
  for (Index j = 0; j < size(); ++j) {
    const double pivot = factors_(j, j);
    if (pivot == 0) return false;
    for (Index k = j + 1; k < size(); ++k)
      add_scaled(factors_.column(k).subspan(k), -factors_(k, j) / pivot, factors_.column(j).subspan(k));
    scale(below(j), 1 / pivot);
  }
  return true;
}

void Ldl::multiply(View v, Span out) const {
  for (Index j = size() - 1; j >= 0; --j) {
    out[j] = factors_(j, j) * (v[j] + dot(below(j), v.subspan(j + 1)));
    add_scaled(out.subspan(j + 1), out[j], below(j));
  }
}

void Ldl::solve(Span b) const {
  solve_lower(factors_, Diagonal::unit, b);
  for (Index j = 0; j < size(); ++j) b[j] /= factors_(j, j);
  solve_lower_transposed(factors_, Diagonal::unit, b);
}

// Algorithm 1.2.18, for the vector in work_.
void Ldl::update(double weight) {
  for (Index j = 0; j < size(); ++j) {
    const double p = work_[j];
    const double pivot = factors_(j, j) + weight * p * p;
    const Span rest = Span(work_).subspan(j + 1);
    add_scaled(rest, -p, below(j));
    add_scaled(below(j), p * weight / pivot, rest);
    weight *= factors_(j, j) / pivot;
    factors_(j, j) = pivot;
  }
}

// Algorithm 1.2.19, likewise. From the last entry up, w takes the place of p.
bool Ldl::downdate() {
  solve_lower(factors_, Diagonal::unit, work_);
  double margin = 1;
  for (Index j = 0; j < size(); ++j) margin -= square(work_[j]) / factors_(j, j);
  double t = std::max(margin, kEpsilon);
  for (Index j = size() - 1; j >= 0; --j) {
    const double p = work_[j];
    const double beta = -p / (factors_(j, j) * t);
    for (Index r = j + 1; r < size(); ++r) {
      const double entry = factors_(r, j);
      factors_(r, j) += beta * work_[r];
      work_[r] += p * entry;
    }
    const double next = t + p * p / factors_(j, j);
    factors_(j, j) *= t / next;
    t = next;
  }
  return margin > 0;
}

bool Ldl::add(double weight, View u) {
  work_.resize(size());
  assign_scaled(work_, std::sqrt(std::abs(weight)), u);
  if (weight < 0) return downdate();
  update(1);
  return true;
}

bool Ldl::add(double weight, View u, View v) {
  const double root = std::sqrt(std::abs(weight) / 2);
  work_.resize(size());
  combine(work_, root, u, std::copysign(root, weight), v);
  update(1);
  combine(work_, root, u, -std::copysign(root, weight), v);
  return downdate();
}

bool Ldl::append(View column) {
  const Index n = size();
  work_.assign(column.begin(), column.end() - 1);
  solve_lower(factors_, Diagonal::unit, work_);
  DenseMatrix grown(n + 1, n + 1);
  double pivot = column[n];
  for (Index j = 0; j < n; ++j) {
    copy(factors_.column(j), grown.column(j));
    grown(n, j) = work_[j] / factors_(j, j);
    pivot -= grown(n, j) * work_[j];
  }
  grown(n, n) = std::max(pivot, kEpsilon * std::abs(column[n]));
  factors_ = std::move(grown);
  return pivot > 0;
}

// The other rows lose the deleted column of L, which comes back as an update.
void Ldl::remove(Index position) {
  const Index n = size() - 1;
  const double pivot = factors_(position, position);
  work_.assign(n, 0);
  copy(below(position), Span(work_).subspan(position));
  DenseMatrix shrunk(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) shrunk(i, j) = factors_(i < position ? i : i + 1, j < position ? j : j + 1);
  }
  factors_ = std::move(shrunk);
  update(pivot);
}

// One sweep of rotations gathers Q'u into its first entry and leaves R Hessenberg; a second restores R.
void update_qr(DenseMatrix& q, DenseMatrix& r, View u, View v) {
  const Index m = q.rows();
  const auto rotate = [&](Index i, Index first_column, PlaneRotation rotation) {
    for (Index j = first_column; j < r.cols(); ++j) rotation.apply(r(i, j), r(i + 1, j));
    rotation.apply(q.column(i), q.column(i + 1));
  };
  Vector w(m);
  multiply_transposed(q, u, w);
  for (Index i = m - 2; i >= 0; --i) rotate(i, i, PlaneRotation::annihilate(w[i], w[i + 1]));
  for (Index j = 0; j < r.cols(); ++j) r(0, j) += w[0] * v[j];
  for (Index i = 0; i < std::min(m - 1, r.cols()); ++i)
    rotate(i, i + 1, PlaneRotation::annihilate(r(i, i), r(i + 1, i)));
}

}  // namespace cordon
