#pragma once

#include <random>

#include "problem/box.hpp"

namespace cordon {

// Orthonormal directions that share no variable. The variables are dealt out at random, each with a random
// sign. One that is near a bound would stop the others, so it can only be drawn as a direction of its own.
// The bounds are then a box in the coordinates along the directions.
class RandomDirections {
 public:
  RandomDirections(const Box& bounds, Index n, Index seed);

  Index movable() const { return std::ssize(movable_); }
  // At most this many, each of which can go as far as the radius or up to a bound.
  void draw(View x, Index most, double radius);

  Index size() const { return std::ssize(starts_) - 1; }
  const Box& limits() const { return limits_; }
  // step += distance * direction k
  void add(Index k, double distance, Span step) const {
    for (Index slot = starts_[k]; slot < starts_[k + 1]; ++slot)
      step[variables_[slot]] += distance * entries_[slot];
  }

 private:
  void find_limits(View x);

  const Box& bounds_;
  std::mt19937_64 engine_;
  Indices movable_;
  Indices clear_;  // of the bounds
  Indices starts_;
  Indices variables_;
  Vector entries_;
  Box limits_;
};

}  // namespace cordon
