// What has been worked out from sparse patterns alone: compressions, colourings, orderings and symbolic
// factors. An entry is found by the whole content of its arguments, so a memo can change no result.
#pragma once

#include <initializer_list>

#include "linalg/vector.hpp"

namespace cordon {

class Memo {
 public:
  // Any array of numbers.
  struct Argument {
    template <class Array>
    Argument(const Array& array)
        : bytes(std::as_bytes(std::span(array))) {}  // NOLINT(google-explicit-constructor)

    std::span<const std::byte> bytes;
  };
  using Arguments = std::initializer_list<Argument>;

  // Makes one, or none, this thread's, for as long as it lasts.
  class InUse {
   public:
    InUse(Memo* memo, bool is_warm);
    ~InUse();
    InUse(const InUse&) = delete;
    InUse& operator=(const InUse&) = delete;

   private:
    Memo* outer_;
  };
  static Memo* in_use();
  // Whether the solve may differ from a cold one.
  bool is_warm() const { return is_warm_; }

  // Null if that function has not been called with these arguments, or not lately.
  const void* find(const void* function, Arguments arguments);
  void add(const void* function, Arguments arguments, std::shared_ptr<const void> value);

 private:
  struct Entry {
    const void* function;
    List<List<std::byte>> arguments;
    std::shared_ptr<const void> value;
  };

  List<Entry> entries_;  // the one last used comes first
  bool is_warm_ = false;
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

// For a choice that also looks at values, and would still serve for others. Only a warm solve keeps it.
template <class Compute>
auto memoized_if_warm(Memo::Arguments arguments, Compute compute) {
  return Memo::in_use() != nullptr && Memo::in_use()->is_warm() ? memoized(arguments, compute) : compute();
}

}  // namespace cordon
