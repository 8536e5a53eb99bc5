#include "vision/scene.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <fstream>
#include <map>
#include <random>
#include <sstream>

#include "vision/formulas.hpp"

namespace cordon::bench {
namespace {

constexpr std::int64_t kCamera = 9;
constexpr std::int64_t kPoint = 3;

template <class Number = double>
Number next(std::istream& words, const std::string& where) {
  Number number{};
  if (!(words >> number)) throw std::runtime_error(where + " lacks a number");
  return number;
}

Scene read_bundle(std::istream& file, const std::string& path) {
  const auto cameras = next<std::int64_t>(file, path);
  const auto points = next<std::int64_t>(file, path);
  Scene scene{.camera_variables = kCamera * cameras};
  for (auto left = next<std::int64_t>(file, path); left > 0; --left) {
    const auto camera = next<std::int64_t>(file, path);
    const auto point = next<std::int64_t>(file, path);
    if (camera < 0 || camera >= cameras || point < 0 || point >= points)
      throw std::runtime_error(path + ": observation " + std::to_string(scene.links.size()) +
                               " names no camera or no point");
    scene.links.push_back({kCamera * camera, kCamera * cameras + kPoint * point});
    scene.numbers.insert(scene.numbers.end(), {next(file, path), next(file, path)});
  }
  while (std::ssize(scene.start) < kCamera * cameras + kPoint * points)
    scene.start.push_back(next(file, path));
  return scene;
}

void read_pose(std::istream& words, const std::string& where, bool is_spatial, std::vector<double>& out) {
  for (int k = 0; k < (is_spatial ? 7 : 3); ++k) out.push_back(next(words, where));
  if (is_spatial) Eigen::Map<Eigen::Vector4d>(&out.back() - 3).normalize();
}

void read_information(std::istream& words, const std::string& where, int size, std::vector<double>& out) {
  Eigen::MatrixXd information = Eigen::MatrixXd::Zero(size, size);
  for (int i = 0; i < size; ++i) {
    for (int j = i; j < size; ++j) information(j, i) = next(words, where);
  }
  const Eigen::LLT<Eigen::MatrixXd> factor(information);
  if (factor.info() != Eigen::Success)
    throw std::runtime_error(where + " has information that is not positive definite");
  const Eigen::MatrixXd root = factor.matrixU();
  out.insert(out.end(), root.data(), root.data() + root.size());
}

Scene read_graph(std::istream& file, const std::string& path) {
  Scene scene;
  std::map<std::int64_t, std::int64_t> first_variables;
  std::string line;
  for (int number = 1; std::getline(file, line); ++number) {
    std::istringstream words(line);
    std::string tag;
    if (!(words >> tag) || tag.starts_with('#')) continue;
    std::ranges::transform(tag, tag.begin(), [](unsigned char letter) { return std::toupper(letter); });
    if (tag == "FIX") continue;
    const std::string where = path + ", line " + std::to_string(number) + ",";
    const bool is_spatial = tag == "VERTEX_SE3:QUAT" || tag == "EDGE_SE3:QUAT";
    const auto kind = is_spatial ? Scene::Kind::spatial_graph : Scene::Kind::planar_graph;
    if ((!is_spatial && tag != "VERTEX_SE2" && tag != "EDGE_SE2") ||
        (scene.kind != Scene::Kind::bundle && scene.kind != kind))
      throw std::runtime_error(where + " is no pose or edge of this graph's kind");
    scene.kind = kind;
    if (tag.starts_with("VERTEX")) {
      first_variables[next<std::int64_t>(words, where)] = std::ssize(scene.start);
      read_pose(words, where, is_spatial, scene.start);
      continue;
    }
    scene.links.push_back({next<std::int64_t>(words, where), next<std::int64_t>(words, where)});
    read_pose(words, where, is_spatial, scene.numbers);
    read_information(words, where, is_spatial ? 6 : 3, scene.numbers);
  }
  for (Scene::Link& link : scene.links) {
    for (std::int64_t* end : {&link.from, &link.to}) {
      if (!first_variables.contains(*end))
        throw std::runtime_error(path + " has an edge to pose " + std::to_string(*end) +
                                 ", but no such pose");
      *end = first_variables[*end];
    }
  }
  return scene;
}

}  // namespace

Scene read_scene(const std::string& path) {
  std::ifstream file(path);
  if (!file) throw std::runtime_error(path + " cannot be read");
  if (file.peek() == 0xEF) file.ignore(3);  // a byte-order mark
  Scene scene =
      std::isdigit((file >> std::ws).peek()) != 0 ? read_bundle(file, path) : read_graph(file, path);
  if (scene.links.empty()) throw std::runtime_error(path + " has no observations or edges");
  return scene;
}

Scene generate_bundle(std::int64_t observations) {
  constexpr std::int64_t kTrack = 5;
  constexpr std::int64_t kPointsPerCamera = 200;
  const std::int64_t points = std::max<std::int64_t>(1, observations / kTrack);
  const std::int64_t cameras = points / kPointsPerCamera + kTrack;
  std::mt19937 random(1);
  std::normal_distribution<double> normal;
  std::uniform_real_distribution<double> uniform(-1, 1);
  const std::int64_t middle = cameras / 2;
  Scene scene{.camera_variables = kCamera * cameras};
  for (std::int64_t c = 0; c < cameras; ++c) {
    const Eigen::Vector3d rotation(0.1 * normal(random), 0.1 * normal(random), 0.1 * normal(random));
    const Eigen::Vector3d centre(static_cast<double>(c - middle), 0.3 * normal(random), 0.3 * normal(random));
    const Eigen::Vector3d translation = -(Eigen::AngleAxisd(rotation.norm(), rotation.normalized()) * centre);
    scene.start.insert(scene.start.end(), {rotation[0], rotation[1], rotation[2], translation[0],
                                           translation[1], translation[2], 500, 0, 0});
  }
  for (std::int64_t p = 0; p < points; ++p) {
    const std::int64_t first = p / kPointsPerCamera;
    const std::int64_t nearest = first + kTrack / 2;
    const std::array point{static_cast<double>(nearest - middle) + uniform(random), 3 * uniform(random),
                           -8 + 3 * uniform(random)};
    for (std::int64_t c = first; c < first + kTrack; ++c) {
      const std::array noise{0.5 * normal(random), 0.5 * normal(random)};
      const Eigen::Vector2d pixel = reprojection_error(&scene.start[kCamera * c], point.data(), noise.data());
      scene.links.push_back({kCamera * c, std::ssize(scene.start)});
      scene.numbers.insert(scene.numbers.end(), {pixel[0], pixel[1]});
    }
    for (const double coordinate : point) scene.start.push_back(coordinate + 0.1 * normal(random));
  }
  for (std::int64_t j = 0; j < scene.camera_variables; ++j)
    scene.start[j] += j % kCamera / 3 == 1 ? 0.05 * normal(random) : 0;
  return scene;
}

}  // namespace cordon::bench
