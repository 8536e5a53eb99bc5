#include "subproblem/compact_step.hpp"

#include <utility>

#include "subproblem/diagonal_step.hpp"

namespace cordon {

CompactStep::CompactStep(const CompactMatrix& matrix, Norm norm) : matrix_(matrix), norm_(norm) {
  const Index most = matrix.most_columns();
  // Sizes every workspace for a full basis.
  for (DenseMatrix* small : {&to_basis_, &first_, &second_, &third_, &face_gram_}) small->resize(most, most);
  for (Vector* v : {&projected_gradient_, &coefficients_, &curvatures_, &slopes_, &coordinates_})
    v->reserve(most + 1);
  first_.set_identity();
  lu_.factor(first_);
  eigen_.reserve(most);
  stamps_.reserve(most);
  vectors_.reserve(most + 1);
  projections_.reserve(most + 1);
  face_gram_.resize(0, 0);
}

// Variables that join or leave the face change the Gram matrix by their rows, unless they are many.
void CompactStep::follow_face() {
  const Index n = matrix_.size();
  const Index k = matrix_.columns();
  counted_.resize(n, 0);
  Index moved = 0;
  for (Index i = 0; i < n; ++i) moved += static_cast<Index>((free_[i] != 0) != (counted_[i] != 0));
  if (face_gram_.rows() > k || 4 * moved > n) stamps_.clear();
  if (face_gram_.rows() != k) {
    first_ = face_gram_;
    face_gram_.resize(k, k);
    fill(face_gram_.values(), 0);
    for (Index j = 0; j < first_.cols() && !stamps_.empty(); ++j)
      copy(first_.column(j), face_gram_.column(j));
  }

  for (Index i = 0; i < n && moved > 0; ++i) {
    if ((free_[i] != 0) == (counted_[i] != 0)) continue;
    counted_[i] = static_cast<char>(free_[i] != 0);
    if (stamps_.empty()) continue;
    for (Index j = 0; j < k; ++j) coefficients_[j] = matrix_.column(j)[i];
    add_outer_product(face_gram_, counted_[i] != 0 ? 1 : -1, coefficients_);
  }
  mirror_lower(face_gram_);
}

// One pass serves the gradient, and the columns that the Gram matrix does not yet hold.
void CompactStep::project_on_face() {
  const Index k = matrix_.columns();
  stamps_.resize(k, 0);
  vectors_.assign(1, gradient_);
  projections_.assign(1, projected_gradient_);
  for (Index j = 0; j < k; ++j) {
    if (stamps_[j] == matrix_.stamp(j)) continue;
    vectors_.push_back(matrix_.column(j));
    projections_.push_back(face_gram_.column(j));
  }
  matrix_.project(vectors_, projections_, free_);
  for (Index j = 0; j < k; ++j) {
    if (std::exchange(stamps_[j], matrix_.stamp(j)) == matrix_.stamp(j)) continue;
    for (Index i = 0; i < k; ++i) face_gram_(j, i) = face_gram_(i, j);
  }
}

void CompactStep::pose(const QuadraticModel& model) {
  free_ = model.scales;
  gradient_ = model.gradient;
  coefficients_.resize(matrix_.columns());
  projected_gradient_.resize(matrix_.columns());
  if (free_.empty()) {
    matrix_.project(gradient_, projected_gradient_);
  } else {
    follow_face();
    project_on_face();
  }
  newton_length_ = 0;
  has_spectrum_ = false;
}

// step = gradient_weight * g + W coefficients, on the face.
void CompactStep::assemble(double gradient_weight, Span step) const {
  assign_scaled(step, gradient_weight, gradient_);
  matrix_.add_combination(coefficients_, step);
  if (!free_.empty()) multiply_entries(step, step, free_);
}

// s = (W c - g) / scale solves B s = -g when (scale I + M W'W) c = M W'g.
bool CompactStep::try_newton_step(double radius, Span step, Step& result) {
  if (!matrix_.is_definite || newton_length_ > radius) return false;
  multiply(matrix_.middle, Transpose::no, gram(), Transpose::no, first_);
  for (Index j = 0; j < first_.cols(); ++j) first_(j, j) += matrix_.scale;
  if (!lu_.factor(first_)) return false;
  multiply(matrix_.middle, projected_gradient_, coefficients_);
  lu_.solve(coefficients_);
  scale(coefficients_, 1 / matrix_.scale);
  assemble(-1 / matrix_.scale, step);
  newton_length_ = norm(step);
  result = {newton_length_, -dot(gradient_, step) / 2};
  return newton_length_ <= radius && result.decrease > 0;
}

double CompactStep::squared_slope() const {
  if (free_.empty()) return dot(gradient_, gradient_);
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t i = 0; i < free_.size(); ++i) sum += square(free_[i] * gradient_[i]);
  return sum;
}

// W'W = U S^2 U' gives the orthonormal basis W U / S of the span, in which B - scale I is S U'M U S.
void CompactStep::find_spectrum() {
  constexpr double kLeastSquaredSingularValue = 1e-13;
  const Index k = matrix_.columns();
  const bool decomposed = eigen_.decompose(gram());
  Index rank = 0;
  while (decomposed && rank < k && eigen_.values()[k - 1 - rank] > kLeastSquaredSingularValue) ++rank;
  first_.resize(k, rank);
  third_.resize(k, rank);
  for (Index j = 0; j < rank; ++j) {
    const double singular_value = std::sqrt(eigen_.values()[k - 1 - j]);
    assign_scaled(first_.column(j), singular_value, eigen_.vectors().column(k - 1 - j));
    assign_scaled(third_.column(j), 1 / singular_value, eigen_.vectors().column(k - 1 - j));
  }
  multiply(matrix_.middle, Transpose::no, first_, Transpose::no, second_);
  multiply(first_, Transpose::yes, second_, Transpose::no, to_basis_);
  if (!eigen_.decompose(to_basis_)) rank = 0;
  rank > 0 ? multiply(third_, Transpose::no, eigen_.vectors(), Transpose::no, to_basis_)
           : to_basis_.resize(k, 0);

  curvatures_.assign(rank + 1, matrix_.scale);
  slopes_.assign(rank + 1, 0);
  coordinates_.resize(rank + 1);
  for (Index j = 0; j < rank; ++j) {
    curvatures_[j] += eigen_.values()[j];
    if (matrix_.is_definite) curvatures_[j] = std::abs(curvatures_[j]);  // only rounding makes it negative
  }
  multiply_transposed(to_basis_, projected_gradient_, Span(slopes_).first(rank));
  slopes_[rank] = std::sqrt(std::max(0.0, squared_slope() - dot(slopes_, slopes_)));
  has_spectrum_ = true;
}

Step CompactStep::minimize_shape_changing(double radius) {
  Step result;
  for (std::size_t j = 0; j < slopes_.size(); ++j) {
    const Step part = minimize_diagonal({&curvatures_[j], 1}, {&slopes_[j], 1}, Region::ball(radius),
                                        {&coordinates_[j], 1});
    result = {std::max(result.length, part.length), result.decrease + part.decrease, 0,
              result.on_boundary || part.on_boundary};
  }
  return result;
}

Step CompactStep::solve(const Region& region, Span step) {
  Step result;
  // Both regions hold the Euclidean ball.
  if (region.is_ball() && try_newton_step(region.radius(), step, result)) return result;
  if (!has_spectrum_) find_spectrum();
  result = norm_ == Norm::euclidean ? minimize_diagonal(curvatures_, slopes_, region, coordinates_)
                                    : minimize_shape_changing(region.radius());

  // The last coordinate moves along g - P P'g.
  const Index rank = to_basis_.cols();
  const double weight =
      slopes_[rank] > 0 ? coordinates_[rank] / slopes_[rank] : -1 / (matrix_.scale + result.multiplier);
  add_scaled(Span(coordinates_).first(rank), -weight, slopes_);
  multiply(to_basis_, View(coordinates_).first(rank), coefficients_);
  assemble(weight, step);
  return result;
}

}  // namespace cordon
