#pragma once

#include <span>
#include <string>
#include <utility>
#include <vector>

namespace cordon::ampl {

// What the user asked of cordon-ampl.
struct Request {
  enum class Task { solve, show_usage, show_version, show_interface_version, list_options };

  Task task = Task::solve;
  std::string model;
  bool is_for_ampl = false;  // a modelling system is calling, and will read the .sol file
  bool wants_solution = false;
  std::vector<std::pair<std::string, std::string>> settings;  // later ones override earlier ones
};

// `environment` holds the texts of options that come before the command line's. Throws std::runtime_error
// if the words make no sense.
Request read_request(std::span<const std::string> arguments, std::span<const std::string> environment);

}  // namespace cordon::ampl
