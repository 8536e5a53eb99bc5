// A robot drives laps of a figure of eight. Its odometry drifts, but it recognizes places that it has seen.
// This finds the poses that agree best with both, and draws the track before and after in pose_graph.svg.
#include <cordon/cordon.hpp>
#include <cstdio>
#include <fstream>
#include <numbers>
#include <random>

namespace {

using cordon::Index;
using cordon::Vector;

constexpr Index kPosesInLap = 200;
constexpr Index kPoses = 4 * kPosesInLap;
constexpr double kShiftNoise = 0.02;
constexpr double kTurnNoise = 0.01;

// A position, and a heading as its cosine and sine, which lie on a circle.
template <class Number>
using Pose = std::array<Number, 4>;

struct Measurement {
  Index from;
  Index to;
  Pose<double> motion;
};

// The pose b, as it is seen from a.
template <class A, class B>
auto seen_from(const A* a, const B* b) {
  const auto x = b[0] - a[0];
  const auto y = b[1] - a[1];
  return std::array{a[2] * x + a[3] * y, a[2] * y - a[3] * x, a[2] * b[2] + a[3] * b[3],
                    a[2] * b[3] - a[3] * b[2]};
}

Pose<double> moved(const Pose<double>& pose, const Pose<double>& by) {
  const auto [x, y, cosine, sine] = pose;
  return {x + cosine * by[0] - sine * by[1], y + sine * by[0] + cosine * by[1], cosine * by[2] - sine * by[3],
          sine * by[2] + cosine * by[3]};
}

Pose<double> true_pose(Index k) {
  const double t = 2 * std::numbers::pi * static_cast<double>(k) / kPosesInLap;
  const double heading = std::atan2(std::cos(2 * t), std::cos(t));
  return {30 * std::sin(t), 15 * std::sin(2 * t), std::cos(heading), std::sin(heading)};
}

// Odometry comes first, and then the places that were recognized.
std::vector<Measurement> drive() {
  std::mt19937 engine(1);
  std::normal_distribution<double> noise;
  std::vector<Measurement> measurements;
  const auto measure = [&](Index from, Index to) {
    const double turn = kTurnNoise * noise(engine);
    const Pose<double> error{kShiftNoise * noise(engine), kShiftNoise * noise(engine), std::cos(turn),
                             std::sin(turn)};
    measurements.push_back({from, to, moved(seen_from(true_pose(from).data(), true_pose(to).data()), error)});
  };
  for (Index k = 1; k < kPoses; ++k) measure(k - 1, k);
  for (Index k = kPosesInLap; k < kPoses; k += 10) measure(k - kPosesInLap, k);
  for (Index k = kPosesInLap / 2; k < kPoses; k += kPosesInLap) measure(0, k);  // where the track crosses
  return measurements;
}

Vector dead_reckoning(const std::vector<Measurement>& measurements) {
  Pose<double> pose = true_pose(0);
  Vector poses(pose.begin(), pose.end());
  for (Index k = 1; k < kPoses; ++k) {
    pose = moved(pose, measurements[k - 1].motion);
    poses.insert(poses.end(), pose.begin(), pose.end());
  }
  return poses;
}

cordon::Result reconcile(const std::vector<Measurement>& measurements, const Vector& start) {
  cordon::Problem graph(4 * kPoses);
  graph.add_residuals(
      "motions", std::ssize(measurements),
      [&](Index k) { return cordon::runs<4, 4>(4 * measurements[k].from, 4 * measurements[k].to); },
      [&](const auto& x, Index k) {
        const auto error = seen_from(measurements[k].motion.data(), seen_from(&x[0], &x[4]).data());
        return std::array{error[0] / kShiftNoise, error[1] / kShiftNoise,
                          atan2(error[3], error[2]) / kTurnNoise};
      });
  cordon::Indices headings;
  for (Index k = 0; k < kPoses; ++k) headings.insert(headings.end(), {4 * k + 2, 4 * k + 3});
  graph.add_manifold(cordon::Manifold::sphere, headings, 2);
  return graph.solve(start);  // No pose needs to be held.
}

// In the frame that puts the first pose where it truly was.
std::vector<Pose<double>> track_of(cordon::View x) {
  std::vector<Pose<double>> track;
  track.reserve(kPoses);
  for (Index k = 0; k < kPoses; ++k) track.push_back(moved(true_pose(0), seen_from(x.data(), &x[4 * k])));
  return track;
}

double largest_error(const std::vector<Pose<double>>& track) {
  double largest = 0;
  for (Index k = 0; k < kPoses; ++k)
    largest = std::max(largest, std::hypot(track[k][0] - true_pose(k)[0], track[k][1] - true_pose(k)[1]));
  return largest;
}

void draw(std::ostream& svg, const std::vector<Pose<double>>& track, const char* title, double centre) {
  svg << "<text x='" << centre << "' y='-30' font-size='4' text-anchor='middle'>" << title << "</text>\n"
      << "<polyline fill='none' stroke='steelblue' stroke-width='0.2' points='";
  for (const Pose<double>& pose : track) svg << centre + pose[0] << ',' << -pose[1] << ' ';
  svg << "'/>\n";
}

}  // namespace

int main() try {
  const std::vector<Measurement> measurements = drive();
  const Vector start = dead_reckoning(measurements);
  const cordon::Result result = reconcile(measurements, start);

  const auto before = track_of(start);
  const auto after = track_of(result.x());
  std::ofstream svg("pose_graph.svg");
  svg << "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 -36 180 72' style='background:white'>\n";
  draw(svg, before, "Odometry alone", 45);
  draw(svg, after, "Solved", 135);
  svg << "</svg>\n" << std::flush;
  std::printf("The largest error fell from %.2f m to %.2f m; see pose_graph.svg\n", largest_error(before),
              largest_error(after));
  return svg && result.converged() && largest_error(after) < largest_error(before) ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
