// Wolfe (1975). The direction is the shortest mean of the subgradients from within a distance epsilon. Where
// Algorithm 14.5.1 would stop, epsilon and the threshold eta shrink together, and it starts again.
#include "methods/nonsmooth/subgradient_methods.hpp"
#include "methods/nonsmooth/subgradient_model.hpp"

namespace cordon {
namespace {

class ConjugateSubgradients {
 public:
  ConjugateSubgradients(Context& context, const BundleSettings& settings)
      : progress_(context.progress),
        cuts_(context, settings.capacity),
        direction_(context.problem.n),
        epsilon_(cuts_.first_length(settings.first_length)),
        eta_(kShrinking * norm(cuts_.probed_slope())),
        length_(epsilon_) {
    whole_space_.place(context.problem.bounds, cuts_.centre().x, kInfinity);
  }

  void run() {
    while (!progress_.finished(cuts_.errors()) && !cuts_.is_exhausted() && find_direction()) {
      const bool is_serious = search();
      progress_.record({.radius = epsilon_, .length = length_, .accepted = is_serious});
    }
    cuts_.certify();
  }

 private:
  static constexpr double kShrinking = 0.2;

  // Leaves a unit direction, along which f should fall at the rate_.
  bool find_direction() {
    for (; epsilon_ > kEpsilon * std::max(kEpsilon, max_norm(cuts_.centre().x)); epsilon_ *= kShrinking) {
      cuts_.minimize_nearby(epsilon_, whole_space_, direction_);
      rate_ = normalize(direction_);
      if (rate_ > eta_) return true;
      cuts_.certify();
      if (progress_.is_converged(cuts_.errors())) return false;
      eta_ *= kShrinking;
    }
    return false;
  }

  // Steps 3 and 4: doubles and bisects until the slope has risen (14.5.6), either with enough decrease
  // (14.5.4) or so near (14.5.5) that the new subgradient joins the others. True if the iterate moved.
  bool search() {
    constexpr double kSlopeShare = 0.3;     // m1
    constexpr double kDecreaseShare = 0.1;  // m2
    constexpr double kNullStepShare = 0.5;  // m3
    constexpr int kMostTrials = 60;
    length_ = std::max(length_, kNullStepShare * epsilon_);
    double short_length = 0;
    double long_length = kInfinity;
    for (int trial = 0; trial < kMostTrials; ++trial) {
      const bool is_defined = cuts_.probe(cuts_.centre().x, length_, direction_);
      const bool has_fallen =
          is_defined && cuts_.probed().cost < cuts_.centre().cost - kDecreaseShare * length_ * rate_;
      const bool has_turned = is_defined && dot(cuts_.probed_slope(), direction_) >= -kSlopeShare * rate_;
      if (has_turned && (has_fallen || length_ <= kNullStepShare * epsilon_)) {
        cuts_.take_probe(has_fallen);
        return has_fallen;
      }
      (has_fallen ? short_length : long_length) = length_;
      length_ = std::isinf(long_length) ? 2 * length_ : (short_length + long_length) / 2;
    }
    // Rounding has the last word at this distance.
    length_ = epsilon_;
    epsilon_ *= kShrinking;
    return cuts_.move_to_probe_if_lower();
  }

  Progress& progress_;
  SubgradientModel cuts_;
  StepBox whole_space_;
  Vector direction_;
  double rate_ = 0;
  double epsilon_;
  double eta_;
  double length_;
};

}  // namespace

void minimize_by_conjugate_subgradients(Context& context, const BundleSettings& settings) {
  ConjugateSubgradients(context, settings).run();
}

}  // namespace cordon
