// Threads that share one piece of work after another.
#pragma once

#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace cordon {

// The caller is member 0. The others start with the first work, and end with the team.
class Team {
 public:
  explicit Team(std::size_t size) : size_(size) {}
  ~Team();
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;

  std::size_t size() const { return size_; }
  // Calls work(member) for each member, and then throws what any of them threw. The caller stands in for
  // threads that the system refuses.
  template <class Work>
  void run(const Work& work) {
    size_ == 1 ? work(0) : run_on_all(std::cref(work));
  }

 private:
  using Work = std::function<void(std::size_t member)>;

  void run_on_all(const Work& work);
  void start_threads();
  void serve(std::size_t member);
  void await_threads();

  std::size_t size_;
  std::vector<std::thread> threads_;
  std::mutex lock_;
  std::condition_variable begun_;
  std::condition_variable ended_;
  const Work* work_ = nullptr;  // null dismisses the threads
  std::size_t round_ = 0;
  std::size_t busy_ = 0;
  std::exception_ptr thrown_;
};

}  // namespace cordon
