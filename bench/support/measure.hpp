// Time and memory.
#pragma once

#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace cordon::bench {

class Clock {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
  }

 private:
  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

template <class Work>
double seconds_of(Work work) {
  const Clock clock;
  work();
  return clock.seconds();
}

template <class Work>
double least_seconds_of(int repeats, Work work) {
  double least = INFINITY;
  for (int run = 0; run < repeats; ++run) least = std::min(least, seconds_of(work));
  return least;
}

// The most resident memory that this process has had.
inline double peak_bytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

// The same without the pages of programs and libraries, which a small solve mostly consists of.
inline double peak_data_bytes() {
  double pages[3] = {};  // all, resident, and resident from files
  std::ifstream("/proc/self/statm") >> pages[0] >> pages[1] >> pages[2];
  return peak_bytes() - pages[2] * static_cast<double>(sysconf(_SC_PAGESIZE));
}

// Runs the work in a process of its own, so that its peak memory is its own too.
template <class Work>
auto in_own_process(Work work) {
  decltype(work()) result{};
  static_assert(std::is_trivially_copyable_v<decltype(result)>);
  int ends[2];
  if (pipe(ends) != 0) throw std::runtime_error("no pipe could be made");
  std::fflush(nullptr);  // or both processes might print what is waiting
  if (fork() == 0) {
    result = work();
    _exit(write(ends[1], &result, sizeof result) == sizeof result ? 0 : 1);
  }
  close(ends[1]);
  const bool is_whole = read(ends[0], &result, sizeof result) == sizeof result;
  close(ends[0]);
  wait(nullptr);
  if (!is_whole) throw std::runtime_error("the measured process failed");
  return result;
}

inline double geometric_mean(const std::vector<double>& ratios) {
  double sum = 0;
  for (const double ratio : ratios) sum += std::log(ratio);
  return std::exp(sum / static_cast<double>(ratios.size()));
}

}  // namespace cordon::bench
