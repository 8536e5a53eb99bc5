#include "subproblem/normal/dense_normal_system.hpp"

namespace cordon {
namespace {

// A Cholesky pivot that keeps less than this of its diagonal entry has too few digits left.
constexpr double kLeastPivotShare = 1e-10;

}  // namespace

bool DenseNormalSystem::suits_hessian() const {
  // Above this order the triangles would cost tens of Cholesky factorizations.
  constexpr Index kLargestTriangle = 400;
  const SymmetricMatrix* matrix = hessian_.entries();
  return matrix != nullptr && matrix->is_dense() && matrix->size() <= kLargestTriangle;
}

void DenseNormalSystem::restrict_to(View free) {
  const SymmetricMatrix& whole = hessian_.normal().matrix();
  matrix_ = free.empty() ? &whole : &face_matrix_;
  if (!free.empty()) {
    free_.clear();
    free_.reserve(free.size());
    for (Index j = 0; j < whole.size(); ++j) {
      if (free[j] != 0) free_.push_back(j);
    }
    DenseMatrix& face = face_matrix_.dense();
    face.resize(whole.size(), whole.size());  // room for any later face
    face.resize(std::ssize(free_), std::ssize(free_));
    for (Index b = 0; b < face.cols(); ++b) {
      for (Index a = b; a < face.rows(); ++a) face(a, b) = whole.dense()(free_[a], free_[b]);
    }
  }
  cholesky_.attach(*matrix_);
  has_triangle_ = uses_triangle_ = is_factored_ = false;
  least_safe_shift_ = 0;
  set_size(work_, whole.size());
}

void DenseNormalSystem::gather(View whole, Span part) const {
  for (Index k = 0; k < size(); ++k) part[k] = whole[free_[k]];
}

void DenseNormalSystem::scatter(View part, Span whole) const {
  fill(whole, 0);
  for (Index k = 0; k < size(); ++k) whole[free_[k]] = part[k];
}

void DenseNormalSystem::apply(View v, Span out) const {
  if (is_whole()) return hessian_.apply(v, out);
  set_size(product_, work_.size());
  scatter(v, work_);
  hessian_.apply(work_, product_);
  gather(product_, out);
}

SpectrumBounds DenseNormalSystem::spectrum_bounds() {
  SpectrumBounds bounds = matrix_->spectrum_bounds(Span(work_).first(size()));
  if (hessian_.is_square()) bounds.lowest = std::max(bounds.lowest, 0.0);
  return bounds;
}

double DenseNormalSystem::largest_diagonal() const {
  double largest = kLeastDiagonal;
  for (Index j = 0; j < size(); ++j) largest = std::max(largest, matrix_->dense()(j, j));
  return largest;
}

bool DenseNormalSystem::is_cholesky_accurate() const {
  const DenseMatrix& lower = cholesky_.dense_factor().lower();
  for (Index j = 0; j < lower.cols(); ++j) {
    if (square(lower(j, j)) < kLeastPivotShare * matrix_->dense()(j, j)) return false;
  }
  return true;
}

void DenseNormalSystem::pivot_triangle() {
  constexpr double kRankTolerance = 1e-14;
  constexpr double kShareOfNullSpace = 1e-15;
  const DenseMatrix& triangle = hessian_.triangle();
  if (!is_whole()) {
    face_columns_.resize(triangle.rows(), size());
    for (Index k = 0; k < size(); ++k) copy(triangle.column(free_[k]), face_columns_.column(k));
  }
  pivoted_.factor(is_whole() ? triangle : face_columns_);
  const double largest = largest_diagonal();
  shift_of_null_space_ = pivoted_.rank(kRankTolerance) < size() ? kShareOfNullSpace * largest : 0;
  least_safe_shift_ = 2 * kLeastPivotShare * largest;
  has_triangle_ = true;
}

bool DenseNormalSystem::factor(double shift) {
  uses_triangle_ = false;
  if (shift >= least_safe_shift_) {
    is_factored_ = cholesky_.factor(shift);
    if (!hessian_.is_square() || (is_factored_ && is_cholesky_accurate())) return is_factored_;
  }
  if (!has_triangle_) pivot_triangle();
  shifted_.start(pivoted_.upper());
  if (shift + shift_of_null_space_ > 0) shifted_.add_diagonal(std::sqrt(shift + shift_of_null_space_));
  return uses_triangle_ = is_factored_ = true;
}

void DenseNormalSystem::solve(Span b) const {
  if (!uses_triangle_) return cholesky_.solve(b);
  const Span permuted = Span(work_).first(b.size());
  for (Index k = 0; k < std::ssize(b); ++k) permuted[k] = b[pivoted_.column_at(k)];
  shifted_.solve_normal(permuted);
  for (Index k = 0; k < std::ssize(b); ++k) b[pivoted_.column_at(k)] = permuted[k];
}

}  // namespace cordon
