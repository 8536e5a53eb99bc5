#include "platform/team.hpp"

#include <system_error>
#include <utility>

namespace cordon {

Team::~Team() {
  if (threads_.empty()) return;
  {
    const std::scoped_lock held(lock_);
    work_ = nullptr;
    ++round_;
  }
  begun_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void Team::start_threads() {
  threads_.reserve(size_ - 1);
  try {
    while (threads_.size() + 1 < size_) threads_.emplace_back(&Team::serve, this, threads_.size() + 1);
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads give the same result
  }
}

void Team::serve(std::size_t member) {
  std::unique_lock held(lock_);
  for (std::size_t seen = 0;; seen = round_) {
    begun_.wait(held, [&] { return round_ != seen; });
    if (work_ == nullptr) return;
    held.unlock();
    std::exception_ptr thrown;
    try {
      (*work_)(member);
    } catch (...) {
      thrown = std::current_exception();
    }
    held.lock();
    if (thrown) thrown_ = std::move(thrown);
    if (--busy_ == 0) ended_.notify_one();
  }
}

void Team::await_threads() {
  std::unique_lock held(lock_);
  ended_.wait(held, [&] { return busy_ == 0; });
}

void Team::run_on_all(const Work& work) {
  if (round_ == 0) start_threads();
  {
    const std::scoped_lock held(lock_);
    work_ = &work;
    busy_ = threads_.size();
    thrown_ = nullptr;
    ++round_;
  }
  begun_.notify_all();
  try {
    work(0);
    for (std::size_t member = threads_.size() + 1; member < size_; ++member) work(member);
  } catch (...) {
    await_threads();
    throw;
  }
  await_threads();
  if (thrown_) std::rethrow_exception(thrown_);
}

}  // namespace cordon
