// The entry points for options, and for listing them and the methods.
#include "boundary.hpp"
#include "solve/option_use.hpp"
#include "solve/registry.hpp"

using namespace cordon;
using namespace cordon::capi;

namespace {

const Option& named(const char* name) { return registry().option(present(name, "name")); }

double number_of(const cordon_options* options, const Option& option) {
  if (option.type == OptionType::choice)
    fail(Fault::option, option.name, " is a word; use cordon_options_get");
  return present(options, "options")->number(option);
}

void check_position(Index index, std::size_t count) {
  if (index < 0 || index >= static_cast<Index>(count))
    fail(Fault::argument, "index = ", index, " is outside 0..", count - 1);
}

// The texts of the listings that are not literals.
struct Listing {
  List<String> initial_values;
  List<String> ranges;
  List<String> helps;
  List<String> features;

  Listing() {
    for (const Option* option : registry().options()) {
      initial_values.push_back(option->format(option->initial));
      ranges.push_back(option->range());
      helps.push_back(text(option->help, " Used by ", name_users(*option), "."));
    }
    for (const Method* method : registry().methods()) features.push_back(describe(method->takes));
  }
};

const Listing& listing() {
  static const Listing instance;
  return instance;
}

}  // namespace

int cordon_options_create(cordon_options** out) {
  return guarded(__func__, [&] {
    cordon_options*& options = cleared(out);
    options = new cordon_options;
  });
}

void cordon_options_destroy(cordon_options* options) { delete options; }

int cordon_options_set(cordon_options* options, const char* name, const char* value) {
  return guarded(__func__, [&] {
    const Option& option = named(name);
    present(options, "options")->set(option, option.parse(present(value, "value")));
  });
}

int cordon_options_set_real(cordon_options* options, const char* name, double value) {
  return guarded(__func__,
                 [&] { present(options, "options")->set(named(name), named(name).checked(value)); });
}

int cordon_options_set_integer(cordon_options* options, const char* name, int64_t value) {
  return guarded(__func__, [&] {
    present(options, "options")->set(named(name), named(name).checked(static_cast<double>(value)));
  });
}

int cordon_options_get(const cordon_options* options, const char* name, int64_t capacity, char* value) {
  return guarded(__func__, [&] {
    const Option& option = named(name);
    const String words = option.format(present(options, "options")->number(option));
    if (capacity <= std::ssize(words)) {
      fail(Fault::argument, "capacity = ", capacity, ", but the value needs ", words.size() + 1, " bytes");
    }
    std::copy_n(words.c_str(), words.size() + 1, present(value, "value"));
  });
}

int cordon_options_get_real(const cordon_options* options, const char* name, double* value) {
  return guarded(__func__, [&] { *present(value, "value") = number_of(options, named(name)); });
}

int cordon_options_get_integer(const cordon_options* options, const char* name, int64_t* value) {
  return guarded(__func__, [&] {
    const Option& option = named(name);
    if (option.type == OptionType::real)
      fail(Fault::option, option.name, " is a real; use cordon_options_get_real");
    *present(value, "value") = saturated(number_of(options, option));
  });
}

int cordon_options_set_monitor(cordon_options* options, cordon_monitor_fn monitor, void* user) {
  return guarded(__func__, [&] {
    present(options, "options")->monitor = nullptr;
    if (monitor != nullptr)
      options->monitor = [=](const Result& so_far) { return monitor(to_handle(&so_far), user); };
  });
}

int cordon_options_set_log(cordon_options* options, cordon_log_fn log, void* user) {
  return guarded(__func__, [&] {
    present(options, "options")->log = nullptr;
    if (log != nullptr) options->log = [=](const String& line) { log(line.c_str(), user); };
  });
}

int cordon_options_set_linear_solver(cordon_options* options, cordon_analyse_fn analyse,
                                     cordon_factorize_fn factorize, cordon_backsolve_fn backsolve,
                                     void* user) {
  return guarded(__func__, [&] {
    std::optional<LinearSolver>& solver = present(options, "options")->linear_solver;
    if (analyse == nullptr && factorize == nullptr && backsolve == nullptr) return solver.reset();
    present(analyse, "analyse");
    present(factorize, "factorize");
    present(backsolve, "backsolve");
    solver = {[=](Index order, const Indices& rows, const Indices& cols, View values) {
                return analyse(order, std::ssize(rows), rows.data(), cols.data(), values.data(), user);
              },
              [=](View values, Index& negative, Index& zero) {
                return factorize(std::ssize(values), values.data(), &negative, &zero, user);
              },
              [=](Span b) { return backsolve(std::ssize(b), b.data(), user); }};
  });
}

int64_t cordon_option_count() {
  return guarded(__func__, [] { return registry().options().size(); });
}

int cordon_option_describe(int64_t index, const char** name, int* type, const char** initial,
                           const char** range, const char** help) {
  return guarded(__func__, [&] {
    check_position(index, listing().ranges.size());
    const Option& option = *registry().options()[index];
    offer(name, option.name.data());
    offer(type, static_cast<int>(option.type));
    offer(initial, listing().initial_values[index].c_str());
    offer(range, listing().ranges[index].c_str());
    offer(help, listing().helps[index].c_str());
  });
}

int64_t cordon_method_count() {
  return guarded(__func__, [] { return registry().methods().size(); });
}

int cordon_method_describe(int64_t index, const char** name, const char** takes, const char** source,
                           const char** help) {
  return guarded(__func__, [&] {
    check_position(index, listing().features.size());
    const Method& method = *registry().methods()[index];
    offer(name, method.name.data());
    offer(takes, listing().features[index].c_str());
    offer(source, method.source.data());
    offer(help, method.help.data());
  });
}
