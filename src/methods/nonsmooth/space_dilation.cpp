// Shor's space dilation along the subgradient, with the constants that make it the ellipsoid method.
#include "methods/nonsmooth/subgradient_methods.hpp"
#include "methods/nonsmooth/subgradient_model.hpp"

namespace cordon {
namespace {

// The points centre + B u with |u| <= 1. Updating B, not H = B B', keeps H definite under rounding.
class Ellipsoid {
 public:
  explicit Ellipsoid(Index n) : factor_(n, n), normal_(n), axis_(n) {}

  View centre() const { return centre_; }

  // A ball in the variables that are not fixed.
  void restart(const Box& bounds, View centre, double radius) {
    centre_.assign(centre.begin(), centre.end());
    factor_.set_identity(radius);
    for (Index j = 0; j < factor_.cols(); ++j) {
      if (bounds.is_fixed(j)) factor_(j, j) = 0;
    }
  }

  // Becomes the least ellipsoid around its half that lies against the slope: (14.3.38) and (14.3.39) with
  // beta = 2 / (n + 1). Returns how far the centre moved.
  double cut(View slope) {
    const auto n = static_cast<double>(factor_.cols());
    multiply_transposed(factor_, slope, normal_);
    normalize(normal_);
    multiply(factor_, normal_, axis_);
    add_scaled(centre_, -1 / (n + 1), axis_);
    const double along = n / (n + 1);
    const double across = n > 1 ? n / std::sqrt(n * n - 1) : along;
    for (Index j = 0; j < factor_.cols(); ++j)
      combine(factor_.column(j), across, factor_.column(j), (along - across) * normal_[j], axis_);
    return norm(axis_) / (n + 1);
  }

 private:
  Vector centre_;
  DenseMatrix factor_;
  Vector normal_;
  Vector axis_;
};

class SpaceDilation {
 public:
  SpaceDilation(Context& context, Index capacity)
      : context_(context),
        cuts_(context, capacity),
        ellipsoid_(context.problem.n),
        slope_(context.problem.n) {}

  // The ball must hold a minimizer. If the best point ends near its rim it may not have, and a larger one
  // follows.
  void run(double given_radius) {
    constexpr double kBallGrowth = 10;
    double radius = given_radius > 0 ? given_radius : kBallGrowth * cuts_.first_length(0);
    Vector moved(slope_.size());
    while (!context_.progress.finished(cuts_.errors())) {
      copy(cuts_.centre().x, moved);
      shrink_ball(radius);
      add_scaled(moved, -1, cuts_.centre().x);
      if (norm(moved) < radius / 2) break;
      radius *= kBallGrowth;
      context_.progress.reset_stagnation();
    }
  }

 private:
  void shrink_ball(double radius) {
    Progress& progress = context_.progress;
    ellipsoid_.restart(context_.problem.bounds, cuts_.centre().x, radius);
    double length = radius;
    while (length > kEpsilon * max_norm(ellipsoid_.centre()) && !progress.finished(cuts_.errors())) {
      const bool is_lower = find_cut();
      length = ellipsoid_.cut(slope_);
      progress.record({.length = length, .accepted = is_lower});
      cuts_.certify_now_and_then();
    }
    cuts_.certify();
  }

  // Cuts by the bounds outside them, by a subgradient inside, and towards the best point where f is
  // undefined. True if the centre is the best point so far.
  bool find_cut() {
    const View centre = ellipsoid_.centre();
    for (Index j = 0; j < context_.problem.n; ++j) slope_[j] = context_.problem.bounds.excess(j, centre[j]);
    if (max_norm(slope_) > 0) return false;
    if (!cuts_.probe(centre, 0, slope_)) {
      combine(slope_, 1, centre, -1, cuts_.centre().x);
      return false;
    }
    copy(cuts_.probed_slope(), slope_);
    return cuts_.move_to_probe_if_lower();
  }

  Context& context_;
  SubgradientModel cuts_;
  Ellipsoid ellipsoid_;
  Vector slope_;
};

}  // namespace

void minimize_by_space_dilation(Context& context, const BundleSettings& settings) {
  require_dense_memory(context.problem.n, context.problem.n, 1);
  SpaceDilation(context, settings.capacity).run(settings.first_length);
}

}  // namespace cordon
