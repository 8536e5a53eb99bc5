#pragma once

#include <exception>
#include <functional>
#include <memory>

namespace cordon {

// A function that runs on a stack of its own, and can pause anywhere. It runs in the thread that resumes it.
class Fiber {
 public:
  Fiber();  // throws std::bad_alloc
  // Its function must have ended.
  ~Fiber();
  Fiber(const Fiber&) = delete;
  Fiber& operator=(const Fiber&) = delete;

  // These run the function until it pauses or ends, and throw what it throws.
  void start(std::function<void()> function);
  void resume();
  // For the function to call, outside any handler of an exception.
  void pause();
  bool is_under_way() const { return is_under_way_; }

 private:
  struct Contexts;
  static void enter(unsigned high, unsigned low);

  std::unique_ptr<Contexts> contexts_;
  std::function<void()> function_;
  std::exception_ptr failure_;
  bool is_under_way_ = false;
};

}  // namespace cordon
