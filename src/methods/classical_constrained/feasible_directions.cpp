// Feasible methods whose directions point into the feasible set, so that short steps never leave it.
#include "globalization/interval_search.hpp"
#include "methods/classical_constrained/feasible_search.hpp"

namespace cordon {
namespace {

// Both subproblems are over d and a push tau, by which d clears the nearer limit of each nonlinear row. Rows
// count with their slacks (Topkis and Veinott 1967), since to take only the active ones jams (Wolfe 1972).
class FeasibleDirections final : public FeasibleSearch {
 public:
  FeasibleDirections(Context& context, FeasibleVariant variant)
      : FeasibleSearch(context, SearchCurvature::identity),
        variant_(variant),
        n_(context.problem.n),
        m_(context.problem.rows()),
        hessian_(DenseMatrix(n_ + 1, n_ + 1)),
        rows_(DenseMatrix(m_ + 1, n_ + 1)),
        gradient_(n_ + 1),
        lower_(n_ + m_ + 2),
        upper_(lower_.size()) {}

 private:
  class BallDual;

  bool find_direction() override;
  bool reach(double t) override { return try_length(t) && is_trial_feasible(); }
  void pose();
  bool solve(double weight_of_gradient, double weight_of_push);
  View step() const { return View(solution_.x).first(n_); }

  FeasibleVariant variant_;
  Index n_;
  Index m_;
  SymmetricMatrix hessian_;
  Matrix rows_;  // the last is that of the cost
  Vector gradient_;
  Vector lower_;
  Vector upper_;
  ActiveSetSolver solver_;
  QpSolution solution_;
};

void FeasibleDirections::pose() {
  DenseMatrix& rows = rows_.dense();
  const Matrix& jacobian = local_.jacobian();
  fill(rows.values(), 0);
  jacobian.for_each([&](Index i, Index j, Index slot) {
    rows(i, j) = jacobian.values()[slot];
    if (i < context_.problem.constraints.size) rows(i, n_) = std::hypot(rows(i, n_), rows(i, j));
  });
  program_.linearize(context_.iterate);
  fill(lower_, -kInfinity);
  fill(upper_, kInfinity);
  for (Index k = 0; k < n_ + m_; ++k) {
    const Index at = k < n_ ? k : k + 1;
    lower_[at] = std::min(program_.lower()[k], 0.0);
    upper_[at] = std::max(program_.upper()[k], 0.0);
    if (program_.lower()[k] == program_.upper()[k]) lower_[at] = upper_[at] = 0;
    if (k >= n_ && -lower_[at] < upper_[at]) rows(k - n_, n_) *= -1;
  }
  hessian_.dense().set_identity();
  hessian_.dense()(n_, n_) = 0;
}

// Minimizes |d|² / 2 + weight_of_gradient g'd - weight_of_push tau.
bool FeasibleDirections::solve(double weight_of_gradient, double weight_of_push) {
  assign_scaled(Span(gradient_).first(n_), weight_of_gradient, local_.gradient());
  gradient_[n_] = -weight_of_push;
  const View lower = lower_;
  const View upper = upper_;
  solution_.x.clear();
  return solver_.solve({&hessian_, gradient_, lower.first(n_ + 1), upper.first(n_ + 1), &rows_,
                        lower.subspan(n_ + 1), upper.subspan(n_ + 1)},
                       solution_) == QpStatus::optimal;
}

// (11.1.42) asks for tau = |d|² / 2. This is the negative of its dual (11.1.46), by the logarithm of the sum
// of the multipliers.
class FeasibleDirections::BallDual final : public Line {
 public:
  explicit BallDual(FeasibleDirections& search) : search_(search) {}

  double value_at(double t) override {
    if (!search_.solve(std::exp(-t), 1)) return kInfinity;
    slope_ = std::exp(t) * (search_.solution_.x.back() - dot(search_.step(), search_.step()) / 2);
    return slope_ - dot(search_.local_.gradient(), search_.step());
  }
  double slope_here() override { return slope_; }
  void keep() override { copy(search_.step(), search_.direction_); }

 private:
  FeasibleDirections& search_;
  double slope_ = 0;
};

bool FeasibleDirections::find_direction() {
  pose();
  const double slope = norm(local_.gradient());
  if (!(slope > 0)) return false;
  if (variant_ == FeasibleVariant::zoutendijk) {
    // The length of d is penalized in place of being limited, which leaves a quadratic program.
    for (Index j = 0; j < n_; ++j) rows_.dense()(m_, j) = local_.gradient()[j] / slope;
    rows_.dense()(m_, n_) = 1;
    upper_.back() = 0;
    if (!solve(0, gradient_scale_ * slope)) return false;
    copy(step(), direction_);
    return true;
  }
  // Without a row nearby, d is limited to the length of a projected gradient step.
  constexpr double kLogarithmicRange = 15;
  constexpr double kLogarithmicAccuracy = 1e-9;
  if (!program_.project(local_.gradient(), gradient_scale_)) return false;
  upper_[n_] = dot(program_.step(), program_.step()) / 2;
  const double centre = -std::log(gradient_scale_);
  const Interval range{centre - kLogarithmicRange, centre + kLogarithmicRange};
  BallDual dual(*this);
  if (minimize_on_interval(dual, IntervalMethod::secant, range, kLogarithmicAccuracy).value == kInfinity)
    return false;
  // Where the balls set the length, the scale follows them, or it would grow without end.
  constexpr double kHeadroom = 4;
  gradient_scale_ *= std::min(1.0, kHeadroom * norm(direction_) / norm(program_.step()));
  return true;
}

}  // namespace

std::unique_ptr<FeasibleSearch> make_feasible_directions(Context& context, FeasibleVariant variant) {
  return std::make_unique<FeasibleDirections>(context, variant);
}

}  // namespace cordon
