// Searches in one dimension. Unless the status is `converged`, the numbers that come with it are NaN.
#pragma once

#include "callback.hpp"

namespace cordon {
inline namespace v1 {

using LineFunction = Callback<double(double t)>;

struct [[nodiscard]] Bracket {
  Status status;
  double lower, upper;
};

struct [[nodiscard]] LinePoint {
  Status status;
  double t, value;
};

namespace detail {

inline constexpr double kNotFound = std::numeric_limits<double>::quiet_NaN();

// A function and its derivative, which share one `user` pointer.
struct Line {
  template <std::shared_ptr<void> Line::*part>
  cordon_scalar_fn callback() const {
    if (!(this->*part)) return nullptr;
    return [](Index, const double* t, double* value, void* user) {
      return Crossing::out_of_library(
          [&] { *value = LineFunction::call((static_cast<Line*>(user)->*part).get(), *t); });
    };
  }
  cordon_scalar_fn values() const { return callback<&Line::function>(); }
  cordon_scalar_fn slopes() const { return callback<&Line::derivative>(); }

  std::shared_ptr<void> function, derivative;
};

}  // namespace detail

inline Bracket bracket_minimum(const LineFunction& function, double start, double step) {
  detail::Line line{function.user(), nullptr};
  Bracket found{Status::converged, detail::kNotFound, detail::kNotFound};
  found.status = detail::Crossing::into_library(
      [&] { return cordon_bracket_minimum(line.values(), &line, start, step, &found.lower, &found.upper); });
  return found;
}

inline LinePoint minimize_on_interval(const std::string& method, const LineFunction& function,
                                      const LineFunction& derivative, double lower, double upper,
                                      double tolerance = 0) {
  detail::Line line{function.user(), derivative.user()};
  LinePoint found{Status::converged, detail::kNotFound, detail::kNotFound};
  found.status = detail::Crossing::into_library([&] {
    return cordon_minimize_on_interval(method.c_str(), line.values(), line.slopes(), &line, lower, upper,
                                       tolerance, &found.t, &found.value);
  });
  return found;
}

inline LinePoint line_search(const std::string& rule, const LineFunction& function,
                             const LineFunction& derivative, double first_length = 1, double decrease = 0,
                             double curvature = 0) {
  detail::Line line{function.user(), derivative.user()};
  LinePoint found{Status::converged, first_length, detail::kNotFound};
  found.status = detail::Crossing::into_library([&] {
    return cordon_line_search(rule.c_str(), line.values(), line.slopes(), &line, decrease, curvature,
                              &found.t, &found.value);
  });
  if (found.status != Status::converged) found.t = detail::kNotFound;
  return found;
}

}  // namespace v1
}  // namespace cordon
