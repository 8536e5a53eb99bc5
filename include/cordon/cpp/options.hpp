// Options, with the monitor and the log, and the lists of options and methods.
#pragma once

#include <array>
#include <variant>

#include "handle.hpp"
#include "result.hpp"

namespace cordon {
inline namespace v1 {

// A solver of your own for sparse symmetric systems; cordon.h has the rules.
class LinearSolver {
 public:
  struct Inertia {
    Index negative = 0;
    Index zero = 0;
  };

  virtual ~LinearSolver() = default;
  virtual void analyse(Index order, std::span<const Index> rows, std::span<const Index> cols,
                       View values) = 0;
  // May throw Undefined for a singular matrix.
  virtual Inertia factorize(View values) = 0;
  virtual void backsolve(Span b) = 0;
};

// Options{{"method", "sqp"}, {"tolerance", 1e-10}, {"print_log", true}}
class Options : public detail::Handle<cordon_options, cordon_options_destroy> {
 public:
  // A word, a real, an integer or a bool.
  class Value {
   public:
    Value(const char* word) : Value(std::string_view(word != nullptr ? word : "")) {}
    Value(std::string_view word) : value_(std::string(word)) {}
    Value(std::string word) : value_(std::move(word)) {}
    Value(double real) : value_(real) {}
    template <std::integral Integer>
    Value(Integer integer) : value_(static_cast<Index>(integer)) {
      // SIZE_MAX means no limit, and not -1.
      if (std::is_unsigned_v<Integer> && std::get<Index>(value_) < 0)
        value_ = std::numeric_limits<Index>::max();
    }

   private:
    friend Options;
    std::variant<std::string, double, Index> value_;
  };
  struct Setting {
    // With a constructor, {{"method", "sqp"}} cannot be read as a name made of two iterators.
    Setting(std::string setting_name, Value setting_value)
        : name(std::move(setting_name)), value(std::move(setting_value)) {}
    std::string name;
    Value value;
  };
  using Monitor = Callback<void(const Findings& so_far)>;
  using Log = Callback<void(std::string_view line)>;

  Options() : Handle(cordon_options_create) {}
  Options(std::initializer_list<Setting> settings) : Options() {
    for (const Setting& setting : settings) set(setting.name, setting.value);
  }

  Options& set(const std::string& name, const Value& value) {
    if (const auto* word = std::get_if<std::string>(&value.value_)) {
      detail::check(cordon_options_set(handle(), name.c_str(), word->c_str()));
    } else if (const auto* real = std::get_if<double>(&value.value_)) {
      detail::check(cordon_options_set_real(handle(), name.c_str(), *real));
    } else {
      detail::check(cordon_options_set_integer(handle(), name.c_str(), std::get<Index>(value.value_)));
    }
    return *this;
  }

  std::string text(const std::string& name) const {
    std::array<char, 64> value{};
    detail::check(cordon_options_get(handle(), name.c_str(), std::ssize(value), value.data()));
    return value.data();
  }
  double real(const std::string& name) const {
    double value = 0;
    detail::check(cordon_options_get_real(handle(), name.c_str(), &value));
    return value;
  }
  Index integer(const std::string& name) const {
    Index value = 0;
    detail::check(cordon_options_get_integer(handle(), name.c_str(), &value));
    return value;
  }

  // Called at the start and after each iteration.
  Options& set_monitor(const Monitor& monitor) {
    attach(cordon_options_set_monitor, monitor, relay_monitor);
    return *this;
  }
  Options& set_log(const Log& log) {
    attach(cordon_options_set_log, log, relay_log);
    return *this;
  }

  // Null removes it.
  Options& set_linear_solver(std::shared_ptr<LinearSolver> solver) {
    std::shared_ptr<void>& kept = kept_for(cordon_options_set_linear_solver);
    detail::check(cordon_options_set_linear_solver(handle(), solver ? relay_analyse : nullptr,
                                                   solver ? relay_factorize : nullptr,
                                                   solver ? relay_backsolve : nullptr, solver.get()));
    kept = std::move(solver);
    return *this;
  }

 private:
  static int relay_analyse(Index order, Index count, const Index* rows, const Index* cols,
                           const double* values, void* user) {
    return detail::Crossing::out_of_library([&] {
      static_cast<LinearSolver*>(user)->analyse(order, {rows, rows + count}, {cols, cols + count},
                                                {values, values + count});
    });
  }
  static int relay_factorize(Index count, const double* values, Index* negative, Index* zero, void* user) {
    return detail::Crossing::out_of_library([&] {
      const LinearSolver::Inertia inertia =
          static_cast<LinearSolver*>(user)->factorize({values, values + count});
      *negative = inertia.negative;
      *zero = inertia.zero;
    });
  }
  static int relay_backsolve(Index order, double* b, void* user) {
    return detail::Crossing::out_of_library([&] {
      static_cast<LinearSolver*>(user)->backsolve({b, b + order});
    });
  }
  static int relay_monitor(const cordon_result* so_far, void* user) {
    return detail::relay<Monitor>(user, Findings(so_far));
  }
  static void relay_log(const char* line, void* user) { detail::relay<Log>(user, line); }
};

enum class OptionType {
  real = CORDON_REAL,
  integer = CORDON_INTEGER,
  boolean = CORDON_BOOLEAN,
  choice = CORDON_CHOICE,
};

struct OptionDescription {
  OptionType type;
  std::string_view name, initial, range, help;
};

struct MethodDescription {
  std::string_view name, takes, source, help;
};

inline std::vector<OptionDescription> list_options() {
  std::vector<OptionDescription> list;
  for (Index k = 0; k < cordon_option_count(); ++k) {
    int type = 0;
    const char *name = nullptr, *initial = nullptr, *range = nullptr, *help = nullptr;
    detail::check(cordon_option_describe(k, &name, &type, &initial, &range, &help));
    list.push_back({static_cast<OptionType>(type), name, initial, range, help});
  }
  return list;
}

inline std::vector<MethodDescription> list_methods() {
  std::vector<MethodDescription> list;
  for (Index k = 0; k < cordon_method_count(); ++k) {
    const char *name = nullptr, *takes = nullptr, *source = nullptr, *help = nullptr;
    detail::check(cordon_method_describe(k, &name, &takes, &source, &help));
    list.push_back({name, takes, source, help});
  }
  return list;
}

}  // namespace v1
}  // namespace cordon
