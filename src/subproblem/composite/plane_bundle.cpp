#include "subproblem/composite/plane_bundle.hpp"

#include <utility>

#include "problem/assembly.hpp"

namespace cordon {
namespace {

// The rounding in a change of the function, less that of a plane over this length.
double rounding(double change, View slope, double length) {
  constexpr double kUlps = 2;
  return kUlps * kEpsilon * (std::abs(change) + norm(slope) * length);
}

}  // namespace

PlaneBundle::PlaneBundle(Index dimension, Index capacity) : records_(capacity) {
  constexpr int kCopiesWithProgram = 3;
  require_dense_memory(dimension, capacity, kCopiesWithProgram);
  slopes_ = DenseMatrix(dimension, capacity);
}

void PlaneBundle::restart(double centre_value) {
  size_ = 0;
  centre_value_ = centre_value;
}

void PlaneBundle::move_centre(View displacement, double value) {
  const double length = norm(displacement);
  for (Index k = 0; k < size_; ++k) {
    const double change = value - centre_value_;
    records_[k].error += change - dot(slope(k), displacement) + rounding(change, slope(k), length);
    records_[k].distance += length;
  }
  centre_value_ = value;
}

PlaneBundle::Placement PlaneBundle::add(const Contact& contact) {
  const Placement placement = free_position();
  const Index k = placement.added;
  const double length = norm(contact.offset);
  const double change = centre_value_ - contact.value;
  copy(contact.slope, slopes_.column(k));
  records_[k] = {
      .error = change + dot(contact.slope, contact.offset) + rounding(change, contact.slope, length),
      .distance = length,
      .serial = ++serials_};
  return placement;
}

PlaneBundle::Placement PlaneBundle::free_position() {
  if (size_ < capacity()) return {size_++, {}};
  const auto position = [&](auto record) { return record - records_.begin(); };
  const auto idlest = std::ranges::max_element(records_, {}, &Record::idle_rounds);
  if (idlest->idle_rounds > 0) return {position(idlest), {}};

  const auto lightest = std::ranges::min_element(records_, {}, &Record::weight);
  const Record dropped = std::exchange(*lightest, {.weight = kInfinity});
  const auto kept = std::ranges::min_element(records_, {}, &Record::weight);
  const double share = dropped.weight > 0 ? dropped.weight / (dropped.weight + kept->weight) : 0;
  const Span merged = slopes_.column(position(kept));
  combine(merged, 1 - share, merged, share, slope(position(lightest)));
  kept->error = std::lerp(kept->error, dropped.error, share);
  kept->distance = std::lerp(kept->distance, dropped.distance, share);
  kept->weight += dropped.weight;
  kept->serial = ++serials_;
  return {position(lightest), position(kept)};
}

void PlaneBundle::weigh(View weights) {
  double sum = 0;
  for (Index k = 0; k < size_; ++k) sum += std::max(0.0, weights[k]);
  for (Index k = 0; k < size_; ++k) {
    Record& record = records_[k];
    record.weight = sum > 0 ? std::max(0.0, weights[k]) / sum : 1 / static_cast<double>(size_);
    record.idle_rounds = record.weight > 0 ? 0 : record.idle_rounds + 1;
  }
}

double PlaneBundle::aggregate(Span slope) const {
  fill(slope, 0);
  double error = 0;
  for (Index k = 0; k < size_; ++k) {
    if (weight(k) == 0) continue;
    add_scaled(slope, weight(k), slopes_.column(k));
    error += weight(k) * records_[k].error;
  }
  return error;
}

}  // namespace cordon
