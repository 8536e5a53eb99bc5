// Memory that one solve frees and the next takes again. Every container of the library allocates through
// here, so no method has to keep its own workspaces from solve to solve.
#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace cordon {

// From this thread's recycler if it has one, and else from the heap. A block may be given back anywhere.
void* take_block(std::size_t bytes);
void give_back_block(void* block, std::size_t bytes) noexcept;

// Free blocks, by size.
class Recycler {
 public:
  Recycler() = default;
  ~Recycler();
  Recycler(const Recycler&) = delete;
  Recycler& operator=(const Recycler&) = delete;

  // Makes one this thread's, for as long as it lasts.
  class InUse {
   public:
    explicit InUse(Recycler& recycler);
    ~InUse();
    InUse(const InUse&) = delete;
    InUse& operator=(const InUse&) = delete;

   private:
    Recycler* outer_;
  };

  // If it has run short, adds spare small blocks, for a later solve that takes a longer path.
  void restock() noexcept;

 private:
  friend void* take_block(std::size_t bytes);
  friend void give_back_block(void* block, std::size_t bytes) noexcept;

  struct Bin {
    void* first = nullptr;  // each block begins with the address of the next
    int held = 0;
    int made = 0;  // it holds no more than that, whatever it is given
    bool has_run_short = false;

    void push(void* block, std::size_t size);
    void* pop();
  };
  static constexpr std::size_t kBins = 320;  // enough for 32 GB

  std::array<Bin, kBins> bins_{};
  bool has_run_short_ = false;
};

template <class T>
struct RecyclingAllocator {
  using value_type = T;  // NOLINT(readability-identifier-naming): the standard's

  RecyclingAllocator() = default;
  template <class Other>
  RecyclingAllocator(const RecyclingAllocator<Other>& /*other*/) {}  // NOLINT(google-explicit-constructor)

  // NOLINTBEGIN(bugprone-sizeof-expression): T may be a pointer
  T* allocate(std::size_t count) {
    static_assert(alignof(T) <= __STDCPP_DEFAULT_NEW_ALIGNMENT__);
    return static_cast<T*>(take_block(count * sizeof(T)));
  }
  void deallocate(T* block, std::size_t count) noexcept { give_back_block(block, count * sizeof(T)); }
  // NOLINTEND(bugprone-sizeof-expression)
  bool operator==(const RecyclingAllocator& /*other*/) const { return true; }
};

template <class T>
using List = std::vector<T, RecyclingAllocator<T>>;
using String = std::basic_string<char, std::char_traits<char>, RecyclingAllocator<char>>;

template <class T, class... Arguments>
std::shared_ptr<T> make_recycled(Arguments&&... arguments) {
  using Plain = std::remove_const_t<T>;
  return std::allocate_shared<Plain>(RecyclingAllocator<Plain>(), std::forward<Arguments>(arguments)...);
}

// A base for classes that are made by `new`.
struct Recyclable {
  // NOLINTNEXTLINE(misc-new-delete-overloads,cert-dcl54-cpp): the sized form matches it
  static void* operator new(std::size_t bytes) { return take_block(bytes); }
  static void operator delete(void* block, std::size_t bytes) noexcept { give_back_block(block, bytes); }
};

}  // namespace cordon
