#pragma once

#include <functional>
#include <memory>
#include <string>
#include <variant>

#include "linalg/vector.hpp"
#include "problem/status.hpp"

namespace cordon {

// Named findings of a solve. It refers to nothing outside itself, so it outlives the problem.
class Result {
 public:
  // An array that is worked out each time it is asked for. It may throw an Error.
  struct Deferred {
    Index size;
    std::function<void(Span out)> compute;
    // The same for some variables alone; may be null.
    std::function<void(std::span<const Index> variables, double* out)> select;
  };
  // A finding that does not exist for this result, and why.
  struct Missing {
    String reason;
  };
  // Where an array lies among the numbers of all.
  struct Stored {
    std::size_t first;
    std::size_t size;
  };
  using Value = std::variant<double, Index, String, Stored, Deferred, Missing>;

  Result() { entries_.reserve(kUsualCount); }

  // The name must be a string literal, and new to this result.
  template <class Finding>
  void set(std::string_view name, Finding&& value) {
    entries_.emplace_back(name, std::forward<Finding>(value));
  }
  // The same for an array of zeros, which the caller fills before it adds another.
  Span add_array(std::string_view name, std::size_t size);
  void add_array(std::string_view name, View values) { copy(values, add_array(name, values.size())); }
  void reserve_numbers(std::size_t count) { numbers_.reserve(count); }
  // Keeps alive what the deferred arrays are worked out from.
  void keep(std::shared_ptr<void> source) { source_ = std::move(source); }
  // Appends to a text that has been set.
  void extend(std::string_view name, std::string_view words);

  // Empties it, and keeps its memory.
  void clear() { entries_.clear(), numbers_.clear(); }

  // These throw for an unknown name, or a finding of another type.
  double real(std::string_view name) const;
  Index integer(std::string_view name) const;
  const String& words(std::string_view name) const;
  Index array_size(std::string_view name) const;
  void copy_array(std::string_view name, Span out) const;
  Vector array(std::string_view name) const;
  void select(std::string_view name, std::span<const Index> variables, double* out) const;

  Status status = Status::stalled;

 private:
  static constexpr std::size_t kUsualCount = 36;

  const Value& find(std::string_view name) const;

  List<std::pair<std::string_view, Value>> entries_;
  Vector numbers_;
  std::shared_ptr<void> source_;
};

}  // namespace cordon
