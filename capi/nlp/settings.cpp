#include "nlp/settings.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <sstream>

#include "nlp/ipopt_names.hpp"
#include "nlp/typed_text.hpp"

namespace cordon::nlp {
namespace {

Options new_options() {
  cordon_options* handle = nullptr;
  checked(cordon_options_create(&handle));
  return {handle, cordon_options_destroy};
}

// NaN if it is none. Ipopt also reads Fortran's exponents, as in 1d-8.
double parse_number(std::string text) {
  if (text == "inf" || text == "-inf") return text == "inf" ? INFINITY : -INFINITY;
  std::ranges::replace(text, 'd', 'e');
  std::istringstream stream(text);
  stream.imbue(std::locale::classic());
  double number = 0;
  return stream >> number && stream.eof() ? number : NAN;
}

// What the option takes, if the value is not that; else nothing.
std::string unmet_demand(const IpoptOption& option, const std::string& value) {
  const double number = parse_number(value);
  switch (option.kind) {
    case IpoptOption::Kind::positive:
      return number > 0 ? "" : "a positive number";
    case IpoptOption::Kind::real:
      return !std::isnan(number) ? "" : "a number";
    case IpoptOption::Kind::count:
      return number >= 0 && number == std::floor(number) ? "" : "a whole number from 0 up";
    case IpoptOption::Kind::choice:
      return is_among(value, option.choices) ? "" : std::string("one of: ").append(option.choices);
    case IpoptOption::Kind::text:
      break;
  }
  return "";
}

void drop_far_limits(Reals& lower, Reals& upper, double least, double most) {
  for (double& limit : lower) limit = limit <= least ? -INFINITY : limit;
  for (double& limit : upper) limit = limit >= most ? INFINITY : limit;
}

}  // namespace

void Settings::set(std::string_view name, const std::string& value) {
  const std::string key = lower_case(name);
  if (const IpoptOption* option = find_mapped_option(key)) {
    const std::string kept = option->kind == IpoptOption::Kind::text ? value : lower_case(value);
    if (const std::string demand = unmet_demand(*option, kept); !demand.empty())
      throw Refusal(CORDON_ERROR_OPTION,
                    "the option \"" + key + "\" takes " + demand + ", not \"" + value + '"');
    ipopt_[std::string(option->name)] = kept;
  } else if (is_passed_over(key)) {
    if (std::ranges::find(passed_over_, key) == passed_over_.end()) passed_over_.push_back(key);
  } else {
    checked(cordon_options_set(new_options().get(), key.c_str(), value.c_str()));
    own_.emplace_back(key, value);
  }
}

void Settings::read_options_file() {
  const std::string path = word("option_file_name", "ipopt.opt");
  if (path.empty()) return;
  const std::optional<std::string> text = read_file(path);
  if (!text) {
    if (has("option_file_name")) missing_file_ = path + ": " + std::strerror(errno);
    return;
  }
  try {
    for (const std::string_view line : filled_lines(*text)) {
      const std::vector<std::string> words = split_words(line, true);
      if (words.size() % 2 == 1)
        throw Refusal(CORDON_ERROR_OPTION, "the option \"" + words.back() + "\" has no value");
      for (std::size_t k = 0; k < words.size(); k += 2) set(words[k], words[k + 1]);
    }
  } catch (const Refusal& refusal) {
    throw Refusal(refusal.code, "in " + path + ": " + refusal.what());
  }
}

double Settings::number(const std::string& name, double otherwise) const {
  return has(name) ? parse_number(ipopt_.at(name)) : otherwise;
}

std::string Settings::word(const std::string& name, const std::string& otherwise) const {
  return has(name) ? ipopt_.at(name) : otherwise;
}

bool Settings::has_own(std::string_view name) const {
  return std::ranges::any_of(own_, [&](auto setting) {
    std::ranges::replace(setting.first, '-', '_');
    return setting.first == name;
  });
}

std::vector<std::string> Settings::warnings() const {
  std::vector<std::string> lines;
  if (!missing_file_.empty()) lines.push_back("going on without the options file " + missing_file_);
  std::string names;
  for (const std::string& name : passed_over_) names.append(names.empty() ? "" : ", ").append(name);
  if (!names.empty()) lines.push_back("passing over options of Ipopt that Cordon has no use for: " + names);
  return lines;
}

Options Settings::make_options() const {
  constexpr double kLargestCount = 1e18;
  constexpr double kLargestMemory = 500;
  Options options = new_options();
  const auto set_real = [&](const char* name, double value) {
    checked(cordon_options_set_real(options.get(), name, value));
  };
  const auto set_count = [&](const char* name, const char* ipopt_name, double least, double most) {
    if (has(ipopt_name))
      checked(cordon_options_set_integer(
          options.get(), name, static_cast<std::int64_t>(std::clamp(number(ipopt_name, 0), least, most))));
  };
  // Ipopt demands `tol` of every error, and of each its own tolerance too. These are its defaults.
  const double tolerance = number("tol", 1e-8);
  set_real("tolerance", std::min({tolerance, number("dual_inf_tol", 1), number("compl_inf_tol", INFINITY)}));
  set_real("feasibility_tolerance", std::min(tolerance, number("constr_viol_tol", 1e-4)));
  set_real("max_seconds", std::min(number("max_cpu_time", INFINITY), number("max_wall_time", INFINITY)));
  set_real("initial_barrier", number("mu_init", 0));
  set_count("max_iterations", "max_iter", 0, kLargestCount);
  set_count("memory", "limited_memory_max_history", 1, kLargestMemory);
  for (const auto& [name, value] : own_)
    checked(cordon_options_set(options.get(), name.c_str(), value.c_str()));
  return options;
}

void Settings::adapt(SparseModel& model) const {
  model.has_gradient = word("gradient_approximation", "exact") == "exact";
  model.has_jacobian = word("jacobian_approximation", "exact") == "exact";
  model.has_hessian = model.has_hessian && word("hessian_approximation", "exact") == "exact";
  if (word("nlp_scaling_method", "user-scaling") != "user-scaling") model.factors = {};
  model.factors.objective *= number("obj_scaling_factor", 1);
  if (word("warm_start_init_point") == "no") model.warm_start = {};
  const double least = number("nlp_lower_bound_inf", -1e19);
  const double most = number("nlp_upper_bound_inf", 1e19);
  drop_far_limits(model.lower, model.upper, least, most);
  drop_far_limits(model.row_lower, model.row_upper, least, most);
}

}  // namespace cordon::nlp
