#include "platform/fiber.hpp"

#include <sys/mman.h>
#include <ucontext.h>

#include <cstdint>
#include <utility>

#include "platform/compiler.hpp"

#ifdef __SANITIZE_THREAD__
#include <sanitizer/tsan_interface.h>
#endif

namespace cordon {
namespace {

// What a thread usually has, since BLAS counts on that. Only the pages that are touched take memory.
constexpr std::size_t kStackBytes = std::size_t{8} << 20U;
constexpr std::size_t kGuardBytes = std::size_t{1} << 16U;
constexpr unsigned kHalfBits = 32;

}  // namespace

// One end of a switch, with what the sanitizers need to follow it.
struct FiberEnd {
  ucontext_t context{};
  const void* stack = nullptr;
  std::size_t stack_bytes = 0;
  void* sanitizer_state = nullptr;
};

namespace {

void arrive([[maybe_unused]] FiberEnd& here, [[maybe_unused]] FiberEnd& from) {
#ifdef __SANITIZE_ADDRESS__
  __sanitizer_finish_switch_fiber(std::exchange(here.sanitizer_state, nullptr), &from.stack,
                                  &from.stack_bytes);
#endif
}

// swapcontext would do, but AddressSanitizer takes it over, and clears all that it knows of the stack.
void switch_over(FiberEnd& here, FiberEnd& there, [[maybe_unused]] bool comes_back) {
#if defined(__SANITIZE_ADDRESS__)
  volatile bool is_back = false;
  getcontext(&here.context);
  if (!is_back) {
    is_back = true;
    __sanitizer_start_switch_fiber(comes_back ? &here.sanitizer_state : nullptr, there.stack,
                                   there.stack_bytes);
    if (!comes_back) unpoison(const_cast<void*>(here.stack), here.stack_bytes);
    setcontext(&there.context);
  }
#else
#ifdef __SANITIZE_THREAD__
  here.sanitizer_state = __tsan_get_current_fiber();
  __tsan_switch_to_fiber(there.sanitizer_state, 0);
#endif
  swapcontext(&here.context, &there.context);
#endif
  arrive(here, there);
}

}  // namespace

struct Fiber::Contexts {
  char* memory = nullptr;
  FiberEnd inside;
  FiberEnd outside;
};

Fiber::Fiber() : contexts_(std::make_unique<Contexts>()) {
  void* memory =
      mmap(nullptr, kGuardBytes + kStackBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) throw std::bad_alloc();  // NOLINT(performance-no-int-to-ptr): POSIX's
  mprotect(memory, kGuardBytes, PROT_NONE);
  contexts_->memory = static_cast<char*>(memory);
  contexts_->inside.stack = contexts_->memory + kGuardBytes;
  contexts_->inside.stack_bytes = kStackBytes;
#ifdef __SANITIZE_THREAD__
  contexts_->inside.sanitizer_state = __tsan_create_fiber(0);
#endif
}

Fiber::~Fiber() {
#ifdef __SANITIZE_THREAD__
  __tsan_destroy_fiber(contexts_->inside.sanitizer_state);
#endif
  munmap(contexts_->memory, kGuardBytes + kStackBytes);
}

// makecontext passes only arguments of the size of an int.
void Fiber::enter(unsigned high, unsigned low) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  Fiber& self = *reinterpret_cast<Fiber*>(std::uint64_t{high} << kHalfBits | low);
  arrive(self.contexts_->inside, self.contexts_->outside);
  try {
    self.function_();
  } catch (...) {
    rethrow_if_foreign();
    self.failure_ = std::current_exception();
  }
  self.is_under_way_ = false;
  switch_over(self.contexts_->inside, self.contexts_->outside, false);
}

void Fiber::start(std::function<void()> function) {
  function_ = std::move(function);
  ucontext_t& context = contexts_->inside.context;
  getcontext(&context);
  context.uc_stack.ss_sp = contexts_->memory + kGuardBytes;
  context.uc_stack.ss_size = kStackBytes;
  const std::uint64_t address = reinterpret_cast<std::uintptr_t>(this);
  makecontext(&context, reinterpret_cast<void (*)()>(enter), 2, static_cast<unsigned>(address >> kHalfBits),
              static_cast<unsigned>(address));
  is_under_way_ = true;
  resume();
}

void Fiber::resume() {
  switch_over(contexts_->outside, contexts_->inside, true);
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Fiber::pause() { switch_over(contexts_->inside, contexts_->outside, true); }

}  // namespace cordon
