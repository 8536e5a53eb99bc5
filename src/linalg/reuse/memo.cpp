#include "linalg/reuse/memo.hpp"

#include <cstring>

namespace cordon {
namespace {

thread_local Memo* memo_in_use = nullptr;

}  // namespace

Memo::InUse::InUse(Memo* memo, bool is_warm) : outer_(std::exchange(memo_in_use, memo)) {
  if (memo != nullptr) memo->is_warm_ = is_warm;
}
Memo::InUse::~InUse() { memo_in_use = outer_; }

// Not inlined, for the reason that take_block gives.
[[gnu::noinline]] Memo* Memo::in_use() { return memo_in_use; }

const void* Memo::find(const void* function, Arguments arguments) {
  const auto is_same = [](const List<std::byte>& a, const Argument& b) {
    return a.size() == b.bytes.size() && (a.empty() || std::memcmp(a.data(), b.bytes.data(), a.size()) == 0);
  };
  const auto found = std::ranges::find_if(entries_, [&](const Entry& entry) {
    return entry.function == function && std::ranges::equal(entry.arguments, arguments, is_same);
  });
  if (found == entries_.end()) return nullptr;
  std::rotate(entries_.begin(), found, found + 1);
  return entries_.front().value.get();
}

void Memo::add(const void* function, Arguments arguments, std::shared_ptr<const void> value) {
  // A solve with one pattern makes about six. One that changes its pattern at each step must not hoard them.
  constexpr std::size_t kMostEntries = 20;
  Entry entry{function, {}, std::move(value)};
  for (const auto& [bytes] : arguments) entry.arguments.emplace_back(bytes.begin(), bytes.end());
  if (entries_.size() == kMostEntries) entries_.pop_back();
  entries_.insert(entries_.begin(), std::move(entry));
}

}  // namespace cordon
