#include "linalg/reuse/recycler.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>
#include <utility>

#include "platform/compiler.hpp"

namespace cordon {
namespace {

thread_local Recycler* recycler_in_use = nullptr;

// Small blocks come in powers of two, so that one size serves many uses. Large ones come in 16 sizes for each
// power, and so waste little.
constexpr unsigned kLeastPower = 5;
constexpr unsigned kLargestSmallPower = 16;
constexpr unsigned kStepBits = 4;
constexpr std::size_t kSmallBins = kLargestSmallPower - kLeastPower + 1;

struct SizeClass {
  std::size_t bin;
  std::size_t size;
};

constexpr std::size_t size_of_small(std::size_t bin) { return std::size_t{1} << (kLeastPower + bin); }

SizeClass class_of(std::size_t bytes) {
  const std::size_t last = std::max(bytes, size_of_small(0)) - 1;
  const auto power = static_cast<unsigned>(std::bit_width(last));
  if (power <= kLargestSmallPower) return {power - kLeastPower, std::size_t{1} << power};
  const unsigned shift = power - 1 - kStepBits;
  const std::size_t steps = last >> shift;
  return {kSmallBins + ((power - kLargestSmallPower - 2) << kStepBits) + steps, (steps + 1) << shift};
}

}  // namespace

void Recycler::Bin::push(void* block, std::size_t size) {
  unpoison(block, sizeof first);
  std::memcpy(block, &first, sizeof first);
  poison(block, size);
  first = block;
  ++held;
}

void* Recycler::Bin::pop() {
  void* block = first;
  unpoison(block, sizeof first);
  std::memcpy(&first, block, sizeof first);
  --held;
  return block;
}

Recycler::~Recycler() {
  for (Bin& bin : bins_) {
    while (bin.held > 0) ::operator delete(bin.pop());
  }
}

Recycler::InUse::InUse(Recycler& recycler) : outer_(std::exchange(recycler_in_use, &recycler)) {}
Recycler::InUse::~InUse() { recycler_in_use = outer_; }

// A stage that follows a failure keeps a few more iterates and matrices, of up to twice the sizes so far.
void Recycler::restock() noexcept {
  constexpr int kLeastSpare = 16;
  if (!std::exchange(has_run_short_, false)) return;
  bool is_wanted = false;
  for (std::size_t k = kSmallBins; k-- > 0;) {
    Bin& bin = bins_[k];
    is_wanted = is_wanted || bin.has_run_short || (k > 0 && bins_[k - 1].has_run_short);
    const int wanted = std::max(is_wanted ? kLeastSpare : 0, bin.has_run_short ? 2 * bin.made : 0);
    for (bin.has_run_short = false; bin.made < wanted; ++bin.made) {
      void* block = ::operator new(size_of_small(k), std::nothrow);
      if (block == nullptr) return;
      bin.push(block, size_of_small(k));
    }
  }
}

// A stepped solve may go on in another thread, so no caller may inline these two and keep the address of the
// thread's variable.
[[gnu::noinline]] void* take_block(std::size_t bytes) {
  const auto [k, size] = class_of(bytes);
  Recycler* recycler = k < Recycler::kBins ? recycler_in_use : nullptr;
  Recycler::Bin* bin = recycler != nullptr ? &recycler->bins_[k] : nullptr;
  const bool is_held = bin != nullptr && bin->held > 0;
  void* block = is_held ? bin->pop() : ::operator new(size);
  if (bin != nullptr && !is_held) {
    ++bin->made;
    recycler->has_run_short_ = bin->has_run_short = true;
  }
  poison(block, size);
  unpoison(block, bytes);
  return block;
}

[[gnu::noinline]] void give_back_block(void* block, std::size_t bytes) noexcept {
  const auto [k, size] = class_of(bytes);
  Recycler* recycler = k < Recycler::kBins ? recycler_in_use : nullptr;
  if (recycler == nullptr || recycler->bins_[k].held >= recycler->bins_[k].made)
    return ::operator delete(block);
  recycler->bins_[k].push(block, size);
}

}  // namespace cordon
