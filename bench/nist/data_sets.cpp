#include "data_sets.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <map>
#include <numbers>
#include <sstream>

namespace cordon::bench {
namespace {

using B = const std::vector<Jet>&;
using Curve = std::function<Jet(B b, double x)>;
constexpr double kPi = std::numbers::pi;

// A ratio of polynomials of the same degree, whose denominator starts with 1.
Jet rational(B b, double x) {
  const std::size_t degree = b.size() / 2;
  Jet above = b[degree];
  Jet below;
  for (std::size_t k = degree; k > 0; --k) {
    above = above * x + b[k - 1];
    below = (below + b[degree + k]) * x;
  }
  return above / (1 + below);
}

Jet saturation(B b, double x) { return b[0] * (1 - exp(-b[1] * x)); }
Jet chwirut(B b, double x) { return exp(-b[0] * x) / (b[1] + b[2] * x); }
Jet lanczos(B b, double x) { return b[0] * exp(-b[1] * x) + b[2] * exp(-b[3] * x) + b[4] * exp(-b[5] * x); }
Jet gauss(B b, double x) {
  return b[0] * exp(-b[1] * x) + b[2] * exp(-square((x - b[3]) / b[4])) +
         b[5] * exp(-square((x - b[6]) / b[7]));
}
Jet enso(B b, double x) {
  const auto wave = [&](const Jet& period, std::size_t k) {
    return b[k] * cos(2 * kPi * x / period) + b[k + 1] * sin(2 * kPi * x / period);
  };
  return b[0] + wave(12, 1) + wave(b[3], 4) + wave(b[6], 7);
}

// By name in lower case, with the number of parameters.
std::map<std::string, std::pair<std::size_t, Curve>> curves() {
  return {{"bennett5", {3, [](B b, double x) { return b[0] * pow(b[1] + x, -1 / b[2]); }}},
          {"boxbod", {2, saturation}},
          {"chwirut1", {3, chwirut}},
          {"chwirut2", {3, chwirut}},
          {"danwood", {2, [](B b, double x) { return b[0] * pow(Jet(x), b[1]); }}},
          {"eckerle4", {3, [](B b, double x) { return b[0] / b[1] * exp(-square((x - b[2]) / b[1]) / 2); }}},
          {"enso", {9, enso}},
          {"gauss1", {8, gauss}},
          {"gauss2", {8, gauss}},
          {"gauss3", {8, gauss}},
          {"hahn1", {7, rational}},
          {"kirby2", {5, rational}},
          {"lanczos1", {6, lanczos}},
          {"lanczos2", {6, lanczos}},
          {"lanczos3", {6, lanczos}},
          {"mgh09", {4, [](B b, double x) { return b[0] * x * (x + b[1]) / (x * (x + b[2]) + b[3]); }}},
          {"mgh10", {3, [](B b, double x) { return b[0] * exp(b[1] / (x + b[2])); }}},
          {"mgh17", {5, [](B b, double x) { return b[0] + b[1] * exp(-x * b[3]) + b[2] * exp(-x * b[4]); }}},
          {"misra1a", {2, saturation}},
          {"misra1b", {2, [](B b, double x) { return b[0] * (1 - pow(1 + b[1] * x / 2, -2)); }}},
          {"misra1c", {2, [](B b, double x) { return b[0] * (1 - pow(1 + 2 * b[1] * x, -0.5)); }}},
          {"misra1d", {2, [](B b, double x) { return b[0] * b[1] * x / (1 + b[1] * x); }}},
          {"nelson", {3, nullptr}},
          {"rat42", {3, [](B b, double x) { return b[0] / (1 + exp(b[1] - b[2] * x)); }}},
          {"rat43", {4, [](B b, double x) { return b[0] / pow(1 + exp(b[1] - b[2] * x), 1 / b[3]); }}},
          {"roszman1", {4, [](B b, double x) { return b[0] - b[1] * x - atan(b[2] / (x - b[3])) / kPi; }}},
          {"thurber", {7, rational}}};
}

std::string lower_case(std::string words) {
  for (char& letter : words) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return words;
}

std::vector<double> numbers_in(const std::string& line) {
  std::istringstream words(line);
  return {std::istream_iterator<double>(words), std::istream_iterator<double>()};
}

// A parameter's line is "b1 = start start value error". The data follow the line "Data: y ...".
void read_lines(std::istream& file, DataSet& set) {
  bool is_in_data = false;
  for (std::string line; std::getline(file, line);) {
    std::string first;
    std::string second;
    std::istringstream(lower_case(line)) >> first >> second;
    const std::vector<double> numbers = numbers_in(line.substr(line.find('=') + 1));
    if (is_in_data && !first.empty()) set.rows.push_back(numbers);
    if (!is_in_data && first.starts_with('b') && second == "=" && numbers.size() == 4) {
      set.starts[0].push_back(numbers[0]);
      set.starts[1].push_back(numbers[1]);
      set.certified.push_back(numbers[2]);
      set.standard_errors.push_back(numbers[3]);
    }
    is_in_data = is_in_data || (first == "data:" && second == "y");
  }
}

DataSet read_data_set(const std::filesystem::path& path, std::size_t parameters, const Curve& curve) {
  DataSet set{path.stem().string()};
  std::ifstream file(path);
  read_lines(file, set);
  const std::size_t columns = curve ? 2 : 3;
  if (set.certified.size() != parameters || set.rows.empty() ||
      std::ranges::any_of(set.rows, [&](const auto& row) { return row.size() != columns; })) {
    throw std::runtime_error(path.string() + " should have " + std::to_string(parameters) +
                             " parameters, and rows of " + std::to_string(columns) +
                             " numbers after a line \"Data: y\"");
  }
  set.residual = [curve](B b, const std::vector<double>& row) {
    return curve ? curve(b, row[1]) - row[0] : b[0] - b[1] * row[1] * exp(-b[2] * row[2]) - std::log(row[0]);
  };
  // Some copies certify Roszman1's b1 for the other branch of the arctangent.
  if (lower_case(set.name) == "roszman1" && set.certified[0] > 1) set.certified[0] -= 1;
  return set;
}

}  // namespace

std::vector<DataSet> read_data_sets(const std::filesystem::path& folder) {
  const auto known = curves();
  std::vector<DataSet> sets;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    const auto found = known.find(lower_case(entry.path().stem().string()));
    if (found != known.end())
      sets.push_back(read_data_set(entry.path(), found->second.first, found->second.second));
  }
  if (sets.empty())
    throw std::runtime_error(folder.string() + " holds none of NIST's files, such as Misra1a.dat");
  std::ranges::sort(sets, {}, &DataSet::name);
  return sets;
}

}  // namespace cordon::bench
