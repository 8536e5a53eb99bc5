// What has been worked out from sparse patterns alone: compressions, colourings, orderings and symbolic
// factors. An entry is found by the whole content of its arguments, so a memo can change no result.
#pragma once

#include <initializer_list>

#include "linalg/vector.hpp"

namespace cordon {

class Memo {
 public:
  using Arguments = std::initializer_list<std::span<const Index>>;

  // Makes one this thread's, for as long as it lasts.
  class InUse {
   public:
    explicit InUse(Memo& memo);
    ~InUse();
    InUse(const InUse&) = delete;
    InUse& operator=(const InUse&) = delete;

   private:
    Memo* outer_;
  };
  static Memo* in_use();

  // Null if that function has not been called with these arguments, or not lately.
  const void* find(const void* function, Arguments arguments);
  void add(const void* function, Arguments arguments, std::shared_ptr<const void> value);

 private:
  struct Entry {
    const void* function;
    List<Indices> arguments;
    std::shared_ptr<const void> value;
  };

  List<Entry> entries_;  // the one last used comes first
};

// The result of `compute`, which may depend on nothing but the arguments.
template <class Compute>
auto memoized(Memo::Arguments arguments, Compute compute) {
  using Value = decltype(compute());
  static char identity = 0;  // there is one for each lambda, and only its address counts
  Memo* memo = Memo::in_use();
  if (memo == nullptr) return compute();
  if (const void* known = memo->find(&identity, arguments)) return *static_cast<const Value*>(known);
  Value value = compute();
  memo->add(&identity, arguments, make_recycled<const Value>(value));
  return value;
}

}  // namespace cordon
