// A problem and its options, through the C ABI.
#pragma once

#include <cstdio>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "cordon/cordon.h"

namespace cordon::bench {

using Choices = std::map<std::string, std::string>;

inline int checked(int code) {
  if (code < 0) throw std::runtime_error(cordon_last_error());
  return code;
}

class Session {
 public:
  Session(std::size_t n, const Choices& choices) {
    checked(cordon_problem_create(static_cast<int64_t>(n), &problem));
    checked(cordon_options_create(&options_));
    for (const auto& [name, value] : choices)
      checked(cordon_options_set(options_, name.c_str(), value.c_str()));
  }
  ~Session() {
    cordon_result_destroy(result_);
    cordon_options_destroy(options_);
    cordon_problem_destroy(problem);
  }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  int solve(std::vector<double>& x) { return checked(cordon_solve(problem, options_, x.data(), &result_)); }
  double real(const char* name) const {
    double value = 0;
    checked(cordon_result_get_real(result_, name, &value));
    return value;
  }
  // False if the result has no such array.
  bool array(const char* name, std::vector<double>& out) const {
    return cordon_result_get_array(result_, name, static_cast<int64_t>(out.size()), out.data()) == 0;
  }

  cordon_problem* problem = nullptr;

 private:
  cordon_options* options_ = nullptr;
  cordon_result* result_ = nullptr;
};

// The body of a benchmark's main function.
template <class Work>
int run_benchmark(Work work) noexcept {
  try {
    work();
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}

}  // namespace cordon::bench
