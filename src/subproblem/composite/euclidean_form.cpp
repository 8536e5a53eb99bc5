// |z| is the least value of |z|^2 / (2 sigma) + sigma / 2, reached at sigma = |z|. For a fixed sigma that is
// quadratic: |u|^2 / 2, subject to r + J s = sqrt(sigma) u. The rows keep J'J from being formed, and stay
// well posed as sigma falls to zero, which it does where the step can zero the residuals.
//
// Like the secular function of a trust region, sigma / |z(sigma)| is nearly linear, so secants find its root.
#include "subproblem/composite/loss_form.hpp"

namespace cordon {
namespace {

class EuclideanForm final : public LossForm {
 public:
  EuclideanForm(double scale, Index residual_count) : scale_(scale), residual_count_(residual_count) {}

  Index row_count() const override { return residual_count_; }
  Index variable_count() const override { return residual_count_; }

  void centre_on(View residuals) override {
    constexpr double kLeastShare = 1e-12;
    residuals_ = residuals;
    const double length = norm(residuals);
    search_ = {.sigma = length > 0 ? length : 1};
    search_.least = kLeastShare * search_.sigma;
  }

  void write(const Matrix& jacobian, View scales, ProgramBuilder& program) override {
    for_each_scaled(jacobian, scales, [&](Index i, Index j, double entry) { program.rows.add(i, j, entry); });
    const double coupling = std::sqrt(search_.sigma / scale_);
    for (Index i = 0, u = jacobian.cols(); i < residual_count_; ++i, ++u) {
      program.rows.add(i, u, -coupling);
      program.hessian.add(u, u, 1);
      program.row_lower[i] = program.row_upper[i] = -residuals_[i];
      program.start[u] = residuals_[i] / coupling;
    }
  }

  void read(const FormOutcome& outcome, CompositeStep& out) override {
    assign_scaled(out.residual_multipliers, scale_ / std::max(scale_, norm(outcome.multipliers)),
                  outcome.multipliers);
  }

  // The multipliers are scale * z / sigma, and stay accurate when z itself is lost to cancellation.
  bool refine(const FormOutcome& outcome) override {
    return search_.advance(scale_ / norm(outcome.multipliers) - 1);
  }

 private:
  struct Search {
    double sigma = 1;
    double least = 0;
    double below = 0;  // the bracket of the root
    double above = kInfinity;
    double last_sigma = 0;
    double last_error = -1;
    double tolerance = 0;
    int rounds = 0;

    // Takes the error sigma / |z| - 1. False when sigma is good enough.
    bool advance(double error) {
      constexpr int kMostRounds = 30;
      constexpr double kReduction = 1e-3;
      constexpr double kRounding = 1e-12;
      constexpr double kBlindGrowth = 100;
      if (rounds == 0) tolerance = std::max(kRounding, kReduction * std::min(1.0, std::abs(error)));
      if (std::abs(error) <= tolerance || (error > 0 && sigma <= least) || ++rounds > kMostRounds)
        return false;
      (error > 0 ? above : below) = sigma;
      double next = sigma - error * (sigma - last_sigma) / (error - last_error);
      if (!(next > below && next < above))
        next = std::isinf(above) ? kBlindGrowth * sigma : std::sqrt(below * above);
      last_sigma = sigma;
      last_error = error;
      sigma = std::max(next, least);
      return true;
    }
  };

  double scale_;
  Index residual_count_;
  View residuals_;
  Search search_;
};

}  // namespace

std::unique_ptr<LossForm> make_euclidean_form(const EuclideanLoss& loss, const Matrix& jacobian) {
  return std::make_unique<EuclideanForm>(loss.scale(), jacobian.rows());
}

}  // namespace cordon
