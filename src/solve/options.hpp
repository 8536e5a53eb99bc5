#pragma once

#include <functional>
#include <optional>

#include "problem/linear_solver.hpp"
#include "solve/option.hpp"

namespace cordon {

class Result;

// The user's choices for a solve.
class Options {
 public:
  void set(const Option& option, double value) {
    const auto found = std::ranges::find(changed_, &option, &Setting::option);
    found == changed_.end() ? changed_.push_back({&option, value}) : void(found->value = value);
  }

  bool sets_only(std::span<const Option* const> these) const {
    return std::ranges::all_of(
        changed_, [&](const Setting& setting) { return std::ranges::count(these, setting.option) > 0; });
  }
  bool is_set(const Option& option) const {
    return std::ranges::count(changed_, &option, &Setting::option) > 0;
  }

  double number(const Option& option) const {
    const auto found = std::ranges::find(changed_, &option, &Setting::option);
    return found == changed_.end() ? option.initial : found->value;
  }

  template <class Typed>
  typename Typed::Value operator[](const Typed& option) const {
    if constexpr (std::is_same_v<Typed, RealOption>) {
      return number(option);
    } else {
      return static_cast<typename Typed::Value>(saturated(number(option)));
    }
  }

  std::function<int(const Result& so_far)> monitor;
  std::function<void(const String& line)> log;
  std::optional<LinearSolver> linear_solver;

 private:
  struct Setting {
    const Option* option;
    double value;
  };

  List<Setting> changed_;
};

}  // namespace cordon
