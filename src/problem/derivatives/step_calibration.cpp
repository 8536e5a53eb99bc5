// Central steps that suit the functions' curvature and noise, found by comparing estimates from steps of
// different widths (Gill, Murray, Saunders and Wright 1983; Moré and Wild 2012).
#include "problem/derivatives/differences.hpp"

namespace cordon {

// Two estimates disagree by the truncation error of the wider, which falls with the square of the step, or by
// the noise in the narrower, which rises with its inverse. Each variable walks a ladder of widths, and takes
// the rung of least disagreement.
class Differences::Calibration {
 public:
  Calibration(Differences& differences, const Point& point, const Derivatives& estimate)
      : owner_(differences),
        point_(point),
        estimate_(estimate),
        first_widths_(differences.widths_),
        first_samples_(differences.samples_),
        choices_(first_widths_.size()) {}

  // True if some width has changed.
  bool run() {
    for (Index j = 0; j < std::ssize(choices_); ++j) {
      choices_[j].width = first_widths_[j];
      choices_[j].is_settled = owner_.evaluator_.problem().bounds.is_fixed(j);
    }
    walk(1 / kRatio);
    walk(kRatio);
    owner_.errors_.resize(choices_.size());
    for (Index j = 0; j < std::ssize(choices_); ++j) {
      owner_.widths_[j] = choices_[j].width;
      owner_.errors_[j] = std::isfinite(choices_[j].error) ? choices_[j].error : 0;
    }
    owner_.samples_ = first_samples_;
    return owner_.widths_ != first_widths_;
  }

 private:
  // A rung changes the disagreement by 16 or 256, which the luck of noise seldom reverses.
  static constexpr double kRatio = 16;
  // A step that leaps over a narrow peak looks like noise until it fits inside. These rungs reach from the
  // usual step down to 1e-10 of the variable.
  static constexpr int kRungsPastNoise = 4;
  // Beside the slope and its change over the variable's size: above what truncation and rounding leave of the
  // usual step on a function of unit scale, which is about 1e-9.
  static constexpr double kNegligibleError = 1e-8;

  struct Choice {
    double width = 1;
    double error = kInfinity;
    bool is_settled = false;
  };

  void walk(double ratio) {
    Vector& widths = owner_.widths_;
    for (Index j = 0; j < std::ssize(widths); ++j) {
      const bool is_idle = choices_[j].is_settled || (ratio < 1 && !first_samples_[j].is_visible);
      widths[j] = is_idle ? 0 : ratio * first_widths_[j];
    }
    if (max_norm(widths) == 0) return;
    Derivatives latest = estimate_;
    owner_.samples_ = first_samples_;
    for (int rung = 1; max_norm(widths) > 0; ++rung) {
      const List<Sample> before = owner_.samples_;
      if (!owner_.estimate(point_, latest)) return;
      for (Index j = 0; j < std::ssize(widths); ++j) {
        if (widths[j] == 0) continue;
        const Sample& now = owner_.samples_[j];
        const bool goes_on =
            ratio < 1 ? judge_narrower(j, before[j], now, rung) : judge_wider(j, before[j], now);
        widths[j] *= goes_on && !choices_[j].is_settled ? ratio : 0;
      }
    }
  }

  // Returns whether the wider of two steps is the best so far. Equal slopes may be luck, or the level ground
  // on both sides of a peak, so the curvatures have to agree too.
  bool compare(Index j, const Sample& before, const Sample& now, double wider_width) {
    const double size = std::max(std::abs(point_.x[j]), owner_.typical_[j]);
    const double narrower = owner_.step(j, point_.x[j]) * wider_width / owner_.widths_[j] / kRatio;
    const double error = now.revision + std::abs(now.curvature - before.curvature) * narrower;
    if (!(error < choices_[j].error) || !before.is_visible) return false;
    choices_[j] = {wider_width, error, error <= kNegligibleError * (before.slope + before.curvature * size)};
    return true;
  }

  bool judge_narrower(Index j, const Sample& before, const Sample& now, int rung) {
    const bool has_improved = compare(j, before, now, kRatio * owner_.widths_[j]);
    const double step = owner_.step(j, point_.x[j]);
    const bool is_rounding = now.revision * step <= kRatio * kEpsilon * now.value;
    return now.is_visible && !is_rounding && (has_improved || rung < kRungsPastNoise) &&
           step > square(kRatio) * kEpsilon * std::abs(point_.x[j]);
  }

  // A step that sees no change is widened to the end. Beyond the variable's size a change counts only where
  // it is linear: anything else is the far edge of a plateau.
  bool judge_wider(Index j, const Sample& before, const Sample& now) {
    const Box& bounds = owner_.evaluator_.problem().bounds;
    const double step = owner_.step(j, point_.x[j]);
    const bool has_room = step < std::min(kHuge, bounds.upper(j) - bounds.lower(j));
    if (!before.is_visible) return has_room || now.is_visible;
    if (step > std::max(1.0, std::abs(point_.x[j])) && !(now.revision < before.slope / 2)) return false;
    return compare(j, before, now, owner_.widths_[j]) && has_room;
  }

  Differences& owner_;
  const Point& point_;
  const Derivatives& estimate_;
  const Vector first_widths_;
  const List<Sample> first_samples_;
  List<Choice> choices_;
};

// Within a step or so of the last calibration, the stencils sample much the same ground.
bool Differences::is_calibrated_at(View x) const {
  constexpr double kSteps = 10;
  for (Index j = 0; j < std::ssize(calibrated_at_); ++j) {
    if (std::abs(x[j] - calibrated_at_[j]) > kSteps * step(j, x[j])) return false;
  }
  return !calibrated_at_.empty();
}

bool Differences::refine(const Point& point, const Derivatives& out) {
  if (!std::exchange(is_central_, true)) return !estimator_;
  if (estimator_ || is_calibrated_at(point.x)) return false;
  const bool has_changed = Calibration(*this, point, out).run();
  calibrated_at_ = point.x;
  return has_changed;
}

}  // namespace cordon
