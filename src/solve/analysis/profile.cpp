#include "solve/analysis/profile.hpp"

#include "solve/general_options.hpp"
#include "solve/registry.hpp"

namespace cordon {
namespace {

enum class Limit { crossing, bound, constraint, undefined, none, unsolved, lower_cost };
constexpr auto kLimitNames = std::to_array<std::string_view>(
    {"crossing", "bound", "constraint", "undefined", "none", "unsolved", "lower_cost"});
constexpr auto kLimitPhrases = std::to_array<std::string_view>(
    {"is where the profile crosses the level", "is the variable's bound",
     "is where the constraints can no longer be met", "is where the functions cease to have a value",
     "does not exist, since the profile never reaches the level",
     "is in doubt, since the solve there did not converge",
     "was not found, since a point of lower cost was; solve again from that point"});

// The best point with the variable held at some distance from the solution.
struct Section {
  double distance = 0;
  Vector x;
  // sqrt(gain in cost / rise), which is linear in the distance if the cost is quadratic. Infinite where there
  // is no such point.
  double height = 0;
  Limit limit = Limit::crossing;  // what it would be, as the end of the interval
};

class Profile {
 public:
  Profile(Problem problem, Options options, const Result& solution, const Experience& experience,
          Index variable, double rise)
      : problem_(std::move(problem)),
        options_(std::move(options)),
        solution_(solution),
        experience_(experience),
        variable_(variable),
        rise_(rise),
        centre_(solution.array("x")) {
    for (Index j = 0; j < problem_.n; ++j) {
      lower_.push_back(problem_.bounds.lower(j));
      upper_.push_back(problem_.bounds.upper(j));
    }
    bounds_ = std::exchange(problem_.bounds, held_at(centre_[variable]));
    problem_.warm_start = {};
    options_.monitor = nullptr;
    options_.log = nullptr;
    options_.set(kPrintLog, 0);
    options_.set(kRoot, 0);
    if (options_[kMethod] > 0 && !takes(*registry().methods()[options_[kMethod] - 1], problem_, options_))
      options_.set(kMethod, 0);
  }

  // `sign` is -1 or 1.
  Section find_end(double sign, View covariances) {
    const double room = bounds_.room(variable_, centre_[variable_], sign);
    sign_ = sign;
    multipliers_ = warm_start_from(solution_);
    has_met_infeasibility_ = false;
    Section inner{0, centre_};
    if (room == 0) return {0, centre_, 0, Limit::bound};
    Section outer = first_guess(covariances);
    // Further out than this, a double no longer resolves the width that the curvature showed.
    const double farthest = std::max(outer.distance, outer.x == centre_ ? 1.0 : 0.0) / std::sqrt(kEpsilon);
    outer = section_between(inner, outer, std::min(room, outer.distance));
    while (outer.height < 1 && !is_final(outer)) {
      if (outer.distance >= room) return {room, outer.x, outer.height, Limit::bound};
      constexpr double kStillRising = 1.5;
      if (outer.distance >= farthest && outer.height <= kStillRising * inner.height)
        return {kInfinity, outer.x, outer.height, Limit::none};
      // A longer leap might pass over a ridge, into another basin.
      constexpr double kMostGrowth = 4;
      const double reach = kMostGrowth * outer.distance;
      const double distance =
          outer.height > inner.height ? std::min(reach, crossing_of(inner, outer)) : reach;
      Section next = section_between(inner, outer, std::min(room, distance));
      inner = std::exchange(outer, std::move(next));
    }
    return is_final(outer) ? outer : narrow(std::move(inner), std::move(outer));
  }

  double value_at(double distance) const {
    return std::clamp(centre_[variable_] + sign_ * distance, bounds_.lower(variable_),
                      bounds_.upper(variable_));
  }
  Index solves() const { return solves_; }
  Index evaluations() const { return evaluations_; }

 private:
  static constexpr double kAccuracy = 1e-6;

  static bool is_final(const Section& section) {
    return section.limit == Limit::lower_cost || std::abs(section.height - 1) <= kAccuracy;
  }
  static double crossing_of(const Section& a, const Section& b) {
    return b.distance + (1 - b.height) * (b.distance - a.distance) / (b.height - a.height);
  }

  Box held_at(double value) {
    lower_[variable_] = upper_[variable_] = value;
    return {problem_.n, lower_.data(), upper_.data()};
  }

  // Where a quadratic cost would have its end.
  Section first_guess(View covariances) const {
    constexpr double kShareOfSize = 1e-2;
    const double variance = covariances.empty() ? 0 : covariances[variable_];

    // A variable that the active limits hold has a variance of rounding.
    if (!(2 * rise_ * variance > square(kEpsilon / kShareOfSize * size())))
      return {kShareOfSize * size(), centre_};
    Section guess{std::sqrt(2 * rise_ * variance), centre_};
    add_scaled(guess.x, sign_ * guess.distance / variance, covariances);
    return guess;
  }

  // The secant method within a bracket, which is halved whenever that falters.
  Section narrow(Section inner, Section outer) {
    Section older = inner;
    Section newer = outer;
    bool bisects = false;
    while (outer.distance - inner.distance > kAccuracy / 10 * std::max(outer.distance, kAccuracy * size())) {
      double distance = crossing_of(older, newer);
      if (bisects || !(distance > inner.distance && distance < outer.distance))
        distance = (inner.distance + outer.distance) / 2;
      older = std::exchange(newer, section_between(inner, outer, distance));
      if (is_final(newer)) return newer;
      bisects = !bisects && !(std::abs(newer.height - 1) < std::abs(older.height - 1) / 2);
      (newer.height < 1 ? inner : outer) = newer;
    }
    if (std::isfinite(outer.height)) return outer;
    inner.limit = outer.limit;
    return inner;
  }
  double size() const {
    return std::max(experience_.units.variable(variable_), std::abs(centre_[variable_]));
  }

  // Starts on the line through two sections, or else at the first.
  Section section_between(const Section& a, const Section& b, double distance) {
    Vector start = a.x;
    if (std::isfinite(b.height)) {
      const double share = (distance - a.distance) / (b.distance - a.distance);
      combine(start, 1 - share, a.x, share, b.x);
    }
    Section section = solve_from(start, distance);
    return section.limit == Limit::undefined && start != a.x ? solve_from(a.x, distance) : section;
  }

  Section solve_from(const Vector& start, double distance) {
    if (std::abs(value_at(distance)) >= kHuge) return {distance, start, kInfinity, Limit::undefined};
    problem_.bounds = held_at(value_at(distance));
    std::optional<Experience> experience = Experience{experience_.units, multipliers_};
    ++solves_;
    try {
      const Result result = solve(problem_, options_, start.data(), &experience);
      evaluations_ += result.integer("evaluations");
      if (result.status == Status::converged) multipliers_ = warm_start_from(result);
      has_met_infeasibility_ = has_met_infeasibility_ || result.status == Status::infeasible;
      return section_of(result, distance);
    } catch (const Error& error) {
      if (error.fault() != Fault::start) throw;
      return {distance, start, kInfinity, Limit::undefined};
    }
  }

  Section section_of(const Result& result, double distance) const {
    constexpr double kClearlyLower = -1e-3;  // of the rise
    if (result.status == Status::stopped) throw Interruption{Status::stopped};
    const bool is_solved = result.status == Status::converged;
    Section section{distance, result.array("x"), kInfinity, is_solved ? Limit::crossing : Limit::unsolved};
    if (!is_solved && !(result.real("violation") <= options_[kFeasibilityTolerance])) {
      // Next to the edge, a solve may stall where it cannot prove that.
      if (result.status >= Status::stalled && has_met_infeasibility_) section.limit = Limit::constraint;
      return section;
    }
    const double gain = (result.real("objective") - solution_.real("objective")) / rise_;
    section.height = std::sqrt(std::max(0.0, gain));
    if (gain < kClearlyLower) section.limit = Limit::lower_cost;
    return section;
  }

  Problem problem_;
  Options options_;
  const Result& solution_;
  const Experience& experience_;
  Index variable_;
  double rise_;
  Vector centre_;
  Box bounds_;  // the problem's own
  Vector lower_;
  Vector upper_;
  double sign_ = 1;
  WarmStart multipliers_;
  bool has_met_infeasibility_ = false;  // on this side
  Index solves_ = 0;
  Index evaluations_ = 0;
};

}  // namespace

Result find_profile_interval(const Problem& problem, const Options& options, const Result& solution,
                             const Experience& experience, Index variable, double rise, View covariances) {
  struct SideNames {
    double sign;
    std::string_view value, end, point;
  };
  Profile profile(problem, options, solution, experience, variable, rise);
  Result result;
  result.status = Status::converged;
  String reason;
  for (const SideNames& side :
       {SideNames{-1, "lower", "lower_end", "lower_x"}, SideNames{1, "upper", "upper_end", "upper_x"}}) {
    const Section end = profile.find_end(side.sign, covariances);
    const auto limit = static_cast<std::size_t>(end.limit);
    result.set(side.value, end.limit == Limit::lower_cost ? kNaN
                           : std::isinf(end.distance)     ? side.sign * kInfinity
                                                          : end.x[variable]);
    result.set(side.end, String(kLimitNames.at(limit)));
    result.add_array(side.point, end.x);
    reason += text(reason.empty() ? "" : " ", "The ", side.value, " end ", kLimitPhrases.at(limit), ".");
    if (end.limit >= Limit::unsolved) result.status = Status::stalled;
  }
  result.set("solves", profile.solves());
  result.set("evaluations", profile.evaluations());
  result.set("reason", std::move(reason));
  result.set("status", static_cast<Index>(result.status));
  return result;
}

}  // namespace cordon
