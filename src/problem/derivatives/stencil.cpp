#include "problem/derivatives/stencil.hpp"

namespace cordon {
namespace {

struct Room {
  double down;
  double up;

  Room(const Box& bounds, Index j, double x, Side side)
      : down(side == Side::up ? 0 : bounds.room(j, x, -1)),
        up(side == Side::down ? 0 : bounds.room(j, x, 1)) {}

  // The offset of this length, or as much of it as fits.
  double fit(double length) const {
    return up >= length || up >= down ? std::min(up, length) : -std::min(down, length);
  }
};

// The offset that remains after x + offset is rounded and kept inside.
double realized(const Box& bounds, Index j, double x, double offset) {
  return std::clamp(x + offset, bounds.lower(j), bounds.upper(j)) - x;
}

}  // namespace

Stencil Stencil::forward(const Box& bounds, Index j, double x, double step, Side side) {
  return {realized(bounds, j, x, Room(bounds, j, x, side).fit(step)), 0};
}

Stencil Stencil::central(const Box& bounds, Index j, double x, double step, Side side) {
  const Room room(bounds, j, x, side);
  const bool centred = std::min(room.down, room.up) >= step;
  const double far = realized(bounds, j, x, centred ? -step : room.fit(2 * step));
  const double near = realized(bounds, j, x, centred ? step : far / 2);
  return near == 0 || near == far ? Stencil{far, 0} : Stencil{near, far};
}

}  // namespace cordon
