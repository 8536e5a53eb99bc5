// What a solve found.
#pragma once

#include <memory>

#include "arrays.hpp"

namespace cordon {
inline namespace v1 {

// The findings at one point, by name, with shorthands for the common ones. A monitor is lent these for the
// length of its call, so they cannot be copied.
class Findings {
 public:
  // Borrows a handle of the C ABI.
  explicit Findings(const cordon_result* handle) : handle_(std::shared_ptr<void>(), handle) {}
  const cordon_result* handle() const { return handle_.get(); }

  double real(const std::string& name) const { return get(cordon_result_get_real, name); }
  Index integer(const std::string& name) const { return get(cordon_result_get_integer, name); }
  std::string text(const std::string& name) const { return get(cordon_result_get_text, name); }
  Vector array(const std::string& name) const {
    Vector values = detail::zeros(get(cordon_result_get_array_size, name));
    detail::check(cordon_result_get_array(handle(), name.c_str(), std::ssize(values), values.data()));
    return values;
  }
  // Of a fit, for these variables alone. Unless it is scaled, the residuals have a variance of 1.
  Vector covariance(const Indices& variables, bool is_scaled = true) const {
    const Index count = std::ssize(variables);
    Vector values = detail::zeros(detail::area(count, count));
    detail::check(
        cordon_result_get_covariance(handle(), is_scaled ? 1 : 0, count, variables.data(), values.data()));
    return values;
  }

  Vector x() const { return array("x"); }
  double objective() const { return real("objective"); }
  double violation() const { return real("violation"); }
  double stationarity() const { return real("stationarity"); }
  Index iterations() const { return integer("iterations"); }
  Index evaluations() const { return integer("evaluations"); }

 protected:
  struct Owned {
    cordon_result* handle;
  };
  explicit Findings(Owned owned) : handle_(owned.handle, cordon_result_destroy) {}
  Findings(const Findings&) = default;
  Findings& operator=(const Findings&) = default;

 private:
  template <class Value>
  Value get(int (*getter)(const cordon_result*, const char*, Value*), const std::string& name) const {
    Value value{};
    detail::check(getter(handle(), name.c_str(), &value));
    return value;
  }

  std::shared_ptr<const cordon_result> handle_;
};

// It never changes, is cheap to copy, and outlives its problem.
class [[nodiscard]] Result : public Findings {
 public:
  // Takes over a handle of the C ABI.
  explicit Result(cordon_result* handle) : Findings(Owned{handle}) {}

  Status status() const { return static_cast<Status>(integer("status")); }
  bool converged() const { return status() == Status::converged; }
  bool is_pending() const { return status() == Status::pending; }
  std::string method() const { return text("method"); }
  std::string reason() const { return text("reason"); }
};

struct DerivativeReport {
  double error;      // the largest relative one
  Index suspects;    // how many entries exceed the tolerance
  std::string text;  // a line for each of the worst
};

}  // namespace v1
}  // namespace cordon
