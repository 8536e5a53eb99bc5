#include "problem/groups/local_differences.hpp"

#include "problem/scaling.hpp"
#include "problem/status.hpp"

namespace cordon {
namespace {

constexpr Index kNodes = 5;
// About the fifth root of an ulp, which balances the two errors on a function of unit scale.
constexpr double kFirstStep = 0x1p-11;
// The third and fourth differences, over the change. The error of the slope is about the square of that.
constexpr double kLargestTruncation = 1e-5;
// The rounding of the values, over their change.
constexpr double kLargestRounding = 1e5;  // in units of their noise
constexpr int kMostRounds = 12;

// Twelve times the weights of the slope at the first, the middle and the last node.
constexpr std::array<std::array<double, kNodes>, 3> kSlopeWeights{
    {{-25, 48, -36, 16, -3}, {1, -8, 0, 8, -1}, {3, -16, 36, -48, 25}}};

}  // namespace

void LocalDifferences::lay_stencil(const Blocks& blocks, Index variable, Search& search) const {
  const double below = blocks.bounds.room(variable, search.x, -1);
  const double above = blocks.bounds.room(variable, search.x, 1);
  search.middle = std::min(below, above) >= 2 * search.step ? 2 : above >= below ? 0 : kNodes - 1;
  const double longest = std::max(below, above) / (kNodes - 1);
  if (search.middle != 2 && search.step > longest) search.step = nearest_power_of_two(longest / 2);
}

// Where the function refuses the blocks as a whole, none of them has a value.
int LocalDifferences::sample(const Function& function, const Blocks& blocks, Index input, Span x) {
  const Index size = blocks.count * blocks.outputs;
  int code = CORDON_OK;
  for (Index k = 0; k < kNodes - 1 && (code == CORDON_OK || code == CORDON_UNDEFINED); ++k) {
    for (Index b = 0; b < blocks.count; ++b) {
      const Search& search = searches_[b];
      const Index j = blocks.variables[b * blocks.inputs + input];
      const auto offset = static_cast<double>(k - search.middle + (k < search.middle ? 0 : 1));
      x[b * blocks.inputs + input] =
          std::clamp(search.x + offset * search.step, blocks.bounds.lower(j), blocks.bounds.upper(j));
    }
    const Span outputs = Span(samples_).subspan(k * size, size);
    code = function(x, outputs);
    if (code == CORDON_UNDEFINED) fill(outputs, kNaN);
  }
  for (Index b = 0; b < blocks.count; ++b) x[b * blocks.inputs + input] = searches_[b].x;
  return code == CORDON_UNDEFINED ? CORDON_OK : code;
}

// Their changes from the centre.
std::array<double, kNodes> LocalDifferences::values_of(const Search& search, Index output,
                                                       View centre) const {
  std::array<double, kNodes> changes{};
  for (Index k = 0; k < kNodes - 1; ++k)
    changes[k < search.middle ? k : k + 1] = samples_[k * centre.size() + output] - centre[output];
  return changes;
}

// The worst truncation among the outputs, and the least rounding: an output need not depend on the input.
LocalDifferences::Quality LocalDifferences::assess(const Blocks& blocks, Index block, View centre) const {
  constexpr double kNoiseInDifferences = 32;
  constexpr double kDwarfing = 1e3;
  const Search& search = searches_[block];
  Quality quality;
  for (Index output = block * blocks.outputs; output < (block + 1) * blocks.outputs; ++output) {
    const auto v = values_of(search, output, centre);
    const double irregularity = std::abs(v[4] - 2 * v[3] + 2 * v[1] - v[0]) / 2 +
                                std::abs(v[4] - 4 * v[3] + 6 * v[2] - 4 * v[1] + v[0]);
    if (!std::isfinite(irregularity)) return {kInfinity, 0};
    const double change = max_norm(v);
    if (change == 0) continue;
    quality.rounding = std::min(quality.rounding, std::abs(centre[output]) / change);
    if (irregularity > kNoiseInDifferences * blocks.noise * (std::abs(centre[output]) + change))
      quality.truncation = std::max(quality.truncation, irregularity / change);
    // A parabola has no truncation at any step, but its rounding grows with that.
    const double linear = std::abs(centre[output]) + std::abs(dot(kSlopeWeights.at(search.middle / 2), v));
    if (change > kDwarfing * linear && (linear > 0 || search.x != 0) &&
        search.step > 2 * kFirstStep * std::abs(search.x))
      quality.truncation = std::max(quality.truncation, 1 - linear / change);
  }
  return quality;
}

// A step only narrows or only widens, and the stencil of least error gives the slopes.
void LocalDifferences::review(const Blocks& blocks, Index block, Index input, View centre, Span slopes) {
  constexpr double kLeapt = 1e-2;  // a truncation that may show a feature far narrower than the step
  constexpr double kWidest = 1e12;
  Search& search = searches_[block];
  const auto [truncation, rounding] = assess(blocks, block, centre);
  const bool is_coarse = truncation > kLargestTruncation;
  // No change at all is believed before a wider step that is not smooth, as at the edge of a plateau.
  const double error = std::isinf(rounding) ? (search.direction < 0 ? kInfinity : kLeapt)
                                            : truncation + blocks.noise * rounding;
  const bool has_improved = error < search.least_error;
  for (Index i = block * blocks.outputs; has_improved && i < (block + 1) * blocks.outputs; ++i)
    slopes[i * blocks.inputs + input] =
        dot(kSlopeWeights.at(search.middle / 2), values_of(search, i, centre)) / (12 * search.step);
  search.least_error = std::min(error, search.least_error);

  double next = 0;
  if (is_coarse && search.direction <= 0 && (has_improved || truncation > kLeapt)) {
    next = search.step / (truncation > kLeapt ? 256 : 16);
    if (search.direction == 0 && search.x != 0 && truncation > kLeapt)
      next = std::min(next, std::max(kFirstStep * std::abs(search.x), search.step / kWidest));
    if (next < 256 * kEpsilon * std::abs(search.x)) next = 0;
    search.direction = -1;
  } else if (!is_coarse && search.direction >= 0 && rounding > kLargestRounding &&
             (has_improved || std::isinf(rounding))) {
    next = search.step * std::min(1e6, 16 * rounding / kLargestRounding);
    if (next > kWidest * std::max(1.0, std::abs(search.x))) next = 0;
    search.direction = 1;
  }
  search.step = next > 0 ? nearest_power_of_two(next) : 0;
}

int LocalDifferences::differentiate(const Function& function, const Blocks& blocks, Span x, View centre,
                                    Span slopes) {
  searches_.resize(blocks.count);
  samples_.resize((kNodes - 1) * centre.size());
  for (Index input = 0; input < blocks.inputs; ++input) {
    const auto variable = [&](Index b) { return blocks.variables[b * blocks.inputs + input]; };
    for (Index b = 0; b < blocks.count; ++b) {
      const double value = x[b * blocks.inputs + input];
      const bool is_fixed = blocks.bounds.is_fixed(variable(b));
      const double step = std::ldexp(kFirstStep, std::ilogb(std::max(1.0, std::abs(value))));
      searches_[b] = {value, is_fixed ? 0 : step, 2, 0, kInfinity};
      for (Index i = b * blocks.outputs; i < (b + 1) * blocks.outputs; ++i)
        slopes[i * blocks.inputs + input] = is_fixed ? 0 : kNaN;
    }
    for (int round = 0; round < kMostRounds && std::ranges::any_of(searches_, &Search::step); ++round) {
      for (Index b = 0; b < blocks.count; ++b) lay_stencil(blocks, variable(b), searches_[b]);
      if (const int code = sample(function, blocks, input, x); code != CORDON_OK) return code;
      for (Index b = 0; b < blocks.count; ++b) {
        if (searches_[b].step > 0) review(blocks, b, input, centre, slopes);
      }
    }
  }
  return CORDON_OK;
}

}  // namespace cordon
