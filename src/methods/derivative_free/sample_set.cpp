#include "methods/derivative_free/sample_set.hpp"

namespace cordon {
namespace {

// A change that shrinks the determinant by more than this would leave an inverse of rounding errors.
constexpr double kLeastGain = 1e-12;
// After a smaller gain than this, the updated inverse has lost too many digits to keep.
constexpr double kLeastGainOfUpdate = 1e-6;

}  // namespace

Index farthest_point(const InterpolationSystem& system, View position) {
  Index farthest = 0;
  double longest = 0;
  for (Index j = 0; j < system.count(); ++j) {
    const double distance = distance_between(system.position(j), position);
    if (distance <= longest) continue;
    longest = distance;
    farthest = j;
  }
  return farthest;
}

SampleSet::SampleSet(SearchSpace& space, const Merit& merit, Shape shape)
    : space_(space),
      merit_(merit),
      shape_(shape),
      system_(shape.kernel, space.dimension(), shape.capacity),
      values_(merit.outputs().size(), shape.capacity),
      surrogate_(shape.has_memory ? make_least_change_surrogate(system_, values_)
                                  : make_kernel_surrogate(system_, values_)),
      new_position_(space.dimension()),
      new_values_(values_.rows()) {}

void SampleSet::assign(std::span<const Point> points, double radius) {
  points_.assign(system_.capacity(), points.front());
  system_.clear();
  for (Index j = 0; j < std::ssize(points); ++j) {
    points_[j] = points[j];
    merit_.outputs().pack(points[j], values_.column(j));
    space_.locate(points[j].x, new_position_);
    system_.place(j, new_position_);
  }
  centre_ = 0;
  space_.centre_on(centre_point());
  if (system_.count() <= system_.dimension()) return;
  surrogate_->reset();
  refit(radius);
}

void SampleSet::refit(double radius) {
  is_sound_ = system_.factor(space_.centre(), radius);
  if (is_sound_) surrogate_->fit(centre_);
}

double SampleSet::spread() const {
  double spread = 0;
  for (Index j = 0; j < system_.count(); ++j)
    spread = std::max(spread, merit_.decrease(values(j), centre_values()));
  return spread;
}

// A value from far up an exponential would swamp all that the other points have to say.
bool SampleSet::is_wild(double rise, double expected_change) const {
  constexpr double kWild = 1e4;
  return rise > kWild * expected_change && rise > kWild * spread();
}

bool SampleSet::centre_on_best() {
  const Index former = centre_;
  for (Index j = 0; j < system_.count(); ++j) {
    if (points_[j].has_value() && merit_.decrease(centre_values(), values(j)) > 0) centre_ = j;
  }
  space_.centre_on(centre_point());
  return centre_ != former;
}

// Returns whether the point, whose outputs are the new values, is better than the centre.
bool SampleSet::study(const Point& point) {
  space_.locate(point.x, new_position_);
  system_.probe(new_position_);
  surrogate_->observe(new_position_, new_values_);
  return point.has_value() && merit_.decrease(centre_values(), new_values_) > 0;
}

// Powell (2009): the point whose replacement enlarges the determinant most, with a strong
// preference for far ones.
Index SampleSet::least_useful(View centre, bool spares_centre, double radius) const {
  Index chosen = -1;
  double best = 0;
  for (Index j = 0; j < system_.count(); ++j) {
    const double remoteness = std::max(1.0, distance_between(system_.position(j), centre) / radius);
    const double gain = system_.gain_from_replacing(j);
    const double score = square(remoteness * remoteness * remoteness) * gain;
    if (!(score > best && gain > kLeastGain) || (spares_centre && j == centre_)) continue;
    best = score;
    chosen = j;
  }
  return chosen;
}

void SampleSet::include(const Point& point, double radius) {
  merit_.outputs().pack(point, new_values_);
  admit(point, radius);
}

void SampleSet::include_failure(const Point& point, View values, double radius) {
  copy(values, new_values_);
  admit(point, radius);
}

void SampleSet::admit(const Point& point, double radius) {
  constexpr double kLeastNovelty = 1e-4;
  const bool is_better = study(point);
  const bool is_added =
      system_.count() < system_.capacity() && system_.gain_from_appending(radius) > kLeastNovelty;
  const Index j = is_added ? system_.count()
                           : least_useful(is_better ? new_position_ : space_.centre(), !is_better, radius);
  if (j >= 0 || is_better) store(j >= 0 ? j : centre_, point, is_better, radius);
}

void SampleSet::replace(Index j, const Point& point, double radius) {
  merit_.outputs().pack(point, new_values_);
  const bool is_better = study(point);
  store(j, point, is_better, radius);
}

void SampleSet::store(Index j, const Point& point, bool is_better, double radius) {
  const bool is_added = j == system_.count();
  const bool is_delicate = !is_added && !(system_.gain_from_replacing(j) > kLeastGainOfUpdate);
  if (is_added) {
    system_.append();
  } else {
    system_.replace(j);
  }
  cordon::assign(points_[j], point);
  copy(new_values_, values_.column(j));
  if (is_better) centre_ = j;
  space_.centre_on(centre_point());
  if (is_delicate || system_.is_stale(space_.centre(), radius)) return refit(radius);
  surrogate_->absorb(j, centre_);
}

// Models with memory stay as they are, so what a dropped point has taught the Hessians is kept.
void SampleSet::drop_beyond(double distance, double radius) {
  constexpr double kLargestLoss = 3;
  const Index before = system_.count();
  while (system_.count() > shape_.least) {
    const Index j = farthest_point(system_, space_.centre());
    if (distance_between(system_.position(j), space_.centre()) <= distance ||
        system_.loss_from_removing(j, space_.centre(), radius) > kLargestLoss) {
      break;
    }
    system_.remove(j);
    const Index last = system_.count();
    swap(points_[j], points_[last]);
    copy(values(last), values_.column(j));
    if (centre_ == last) centre_ = j;
  }
  if (system_.count() == before) return;
  if (system_.is_stale(space_.centre(), radius)) return refit(radius);
  surrogate_->fit(centre_);
}

void SampleSet::stretch(const Stretch& stretch, double radius) {
  space_.stretch(stretch);
  space_.centre_on(centre_point());
  surrogate_->stretch(stretch);
  for (Index j = 0; j < system_.count(); ++j) {
    space_.locate(points_[j].x, new_position_);
    system_.place(j, new_position_);
  }
  refit(radius);
}

}  // namespace cordon
