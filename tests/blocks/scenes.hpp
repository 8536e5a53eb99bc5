// Generated bundles and pose graphs, and what the tests of groups share.
#pragma once

#include <gtest/gtest.h>

#include <cordon/cordon.hpp>
#include <numeric>
#include <random>

namespace scenes {

using cordon::Index;
using cordon::Vector;

// Fails the test unless the call throws this fault, with a message that holds these words.
template <class Call>
void expect_fault(Call call, cordon::Fault fault, const std::string& words) {
  try {
    call();
    ADD_FAILURE() << "no error, where one with \"" << words << "\" was due";
  } catch (const cordon::Error& error) {
    EXPECT_EQ(error.fault(), fault) << error.what();
    EXPECT_NE(std::string(error.what()).find(words), std::string::npos) << error.what();
  }
}

inline void expect_near(const Vector& a, const Vector& b, double tolerance) {
  ASSERT_EQ(a.size(), b.size());
  for (std::size_t k = 0; k < a.size(); ++k) ASSERT_NEAR(a[k], b[k], tolerance) << "at " << k;
}

inline cordon::Indices first(Index count, Index from = 0) {
  std::vector<Index> indices(count);
  std::iota(indices.begin(), indices.end(), from);
  return indices;
}

inline Vector normal_numbers(Index count, unsigned seed, double deviation = 1) {
  std::mt19937 random(seed);
  Vector numbers(count);
  for (double& number : numbers) number = std::normal_distribution<double>(0, deviation)(random);
  return numbers;
}

// Cameras of a position and a focal length look along z, and each point is seen by `track` in a row. Nothing
// fixes the origin or the scale.
struct Bundle {
  static constexpr Index kCamera = 4;
  static constexpr auto project = [](const auto& x) {
    const auto gain = x[3] / (x[6] - x[2]);
    return std::array{gain * (x[4] - x[0]), gain * (x[5] - x[1])};
  };

  Bundle(Index camera_count, Index points, Index track, double noise) : cameras(camera_count) {
    truth = normal_numbers(kCamera * cameras + 3 * points, 1, 0.5);
    for (Index c = 0; c < cameras; ++c)
      truth[kCamera * c] += static_cast<double>(c), truth[kCamera * c + 3] = 3;
    for (Index p = 0; p < points; ++p) {
      const Index point = kCamera * cameras + 3 * p;
      const Index from = p % (cameras - track + 1);
      const Index middle = from + track / 2;
      truth[point] += static_cast<double>(middle);
      truth[point + 2] += 6;
      for (Index c = from; c < from + track; ++c)
        links.push_back(cordon::runs<kCamera, 3>(kCamera * c, point));
    }
    pixels = normal_numbers(2 * std::ssize(links), 2, noise);
    for (std::size_t k = 0; k < links.size(); ++k) {
      std::array<double, 7> x{};
      std::ranges::transform(links[k], x.begin(), [&](Index j) { return truth[j]; });
      for (std::size_t i = 0; i < 2; ++i) pixels[2 * k + i] += project(x)[i];
    }
    start = normal_numbers(std::ssize(truth), 3, 0.03);
    std::ranges::transform(start, truth, start.begin(), std::plus());
  }

  cordon::Problem problem() const {
    cordon::Problem posed(std::ssize(truth));
    posed.add_residuals(
        "pixels", std::ssize(links), [this](Index k) { return links[k]; },
        [this](const auto& x, Index k) {
          const auto [u, v] = project(x);
          return std::array{u - pixels[2 * k], v - pixels[2 * k + 1]};
        });
    return posed;
  }
  // Holds the first camera, and the scale by one coordinate of the second.
  void fix_gauge(cordon::Problem& posed) const {
    Vector lower(truth.size(), -cordon::kInfinity);
    Vector upper(truth.size(), cordon::kInfinity);
    for (Index j = 0; j <= kCamera; ++j) lower[j] = upper[j] = truth[j];
    posed.set_bounds(lower, upper);
  }

  Index cameras;
  Vector truth;
  Vector start;
  std::vector<std::array<Index, 7>> links;
  Vector pixels;
};

// Headings as points of the unit circle, with the measured turns between near ones on a ring.
struct Compass {
  Compass(Index count, double noise)
      : headings(count), angles(normal_numbers(count, 4)), errors(normal_numbers(2 * count, 5, noise)) {
    const Vector doubts = normal_numbers(count, 6, 0.2);
    for (Index k = 0; k < count; ++k)
      start.insert(start.end(), {std::cos(angles[k] + doubts[k]), std::sin(angles[k] + doubts[k])});
  }

  Index from(Index edge) const { return edge / 2; }
  Index to(Index edge) const { return (edge / 2 + 1 + edge % 2) % headings; }
  double turn(Index edge) const { return angles[to(edge)] - angles[from(edge)] + errors[edge]; }

  cordon::Problem on_circles() const {
    cordon::Problem posed(2 * headings);
    posed.add_manifold(cordon::Manifold::sphere, first(2 * headings), 2);
    posed.add_residuals(
        "turns", 2 * headings, [this](Index k) { return cordon::runs<2, 2>(2 * from(k), 2 * to(k)); },
        [this](const auto& x, Index k) {
          const double c = std::cos(turn(k));
          const double s = std::sin(turn(k));
          return std::array{c * x[0] - s * x[1] - x[2], s * x[0] + c * x[1] - x[3]};
        });
    return posed;
  }
  // The same cost, of the angles.
  cordon::Problem in_angles() const {
    cordon::Problem posed(headings);
    posed.add_residuals(
        "turns", 2 * headings,
        [this](Index k) {
          return std::array{from(k), to(k)};
        },
        [this](const auto& x, Index k) {
          return std::array{cos(x[0] + turn(k)) - cos(x[1]), sin(x[0] + turn(k)) - sin(x[1])};
        });
    return posed;
  }

  Index headings;
  Vector angles;
  Vector errors;
  Vector start;
};

}  // namespace scenes
