// Problems posed through the C ABI, from lambdas. Every callback checks that its point is inside the bounds.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "cordon/cordon.h"
#include "linalg/vector.hpp"

namespace cordon::test {

using Settings = std::map<std::string, std::string>;

// Fails the test unless the call fails with this code, and with a message that holds these words.
#define EXPECT_ERROR(call, code, words)                                                                \
  do {                                                                                                 \
    EXPECT_EQ(call, code);                                                                             \
    EXPECT_NE(std::string(cordon_last_error()).find(words), std::string::npos) << cordon_last_error(); \
  } while (false)

inline void must(int code) { EXPECT_EQ(code, 0) << cordon_last_error(); }

inline double real_of(const cordon_result* result, const char* name) {
  double value = kNaN;
  must(cordon_result_get_real(result, name, &value));
  return value;
}

inline Vector array_of(const cordon_result* result, const char* name) {
  Index count = 0;
  must(cordon_result_get_array_size(result, name, &count));
  Vector values(count);
  must(cordon_result_get_array(result, name, count, values.data()));
  return values;
}

struct Answer {
  int status = 0;
  Vector x;
  std::shared_ptr<cordon_result> result;

  double real(const char* name) const { return real_of(result.get(), name); }
  Index count(const char* name) const { return static_cast<Index>(real(name)); }
  Vector array(const char* name) const { return array_of(result.get(), name); }
  std::string text(const char* name) const {
    const char* value = "";
    must(cordon_result_get_text(result.get(), name, &value));
    return value;
  }
  // For the message of a failed expectation.
  std::string why() const { return result ? text("reason") : cordon_last_error(); }
};

// Matrices are dense, by rows, unless a pattern is given. A lambda reports an undefined point by NaN.
class Client {
 public:
  struct Pattern {
    Indices rows;
    Indices cols;
  };
  using Scalar = std::function<double(View x)>;
  using Array = std::function<void(View x, Span values)>;
  using Product = std::function<void(View x, View v, Span product)>;
  using Weighted = std::function<void(View x, double objective_weight, View weights, Span values)>;

  explicit Client(Index n) { must(cordon_problem_create(n, &problem_)); }
  ~Client() { cordon_problem_destroy(problem_); }
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;

  cordon_problem* handle() const { return problem_; }

  Client& objective(Scalar f) {
    const auto call = [](Index n, const double* x, double* value, void* user) {
      return call_array(n, x, 1, value, user);
    };
    return check(cordon_problem_set_objective(
        problem_, call, keep([f = std::move(f)](View x, Span value) { value[0] = f(x); })));
  }
  Client& gradient(Array g) {
    return check(cordon_problem_set_gradient(problem_, call_array, keep(std::move(g))));
  }
  Client& hessian(Array h, const Pattern* pattern = nullptr) {
    return matrix(cordon_problem_set_hessian, std::move(h), pattern);
  }
  Client& hessian_product(Product p) { return product(cordon_problem_set_hessian_product, std::move(p)); }
  Client& preconditioner(Product p) { return product(cordon_problem_set_preconditioner, std::move(p)); }

  Client& bounds(Vector lower, Vector upper) {
    lower_ = std::move(lower);
    upper_ = std::move(upper);
    return check(cordon_problem_set_bounds(problem_, lower_.data(), upper_.data()));
  }

  Client& residuals(Index m, Array r) {
    return check(cordon_problem_set_residuals(problem_, m, call_array, keep(std::move(r))));
  }
  Client& residual_jacobian(Array j, const Pattern* pattern = nullptr) {
    return matrix(cordon_problem_set_residual_jacobian, std::move(j), pattern);
  }
  Client& residual_hessian(Weighted h) {
    const auto call = [](Index n, const double* x, Index m, const double* w, Index count, double* values,
                         void* user) { return call_weighted(n, x, 0, m, w, count, values, user); };
    return check(cordon_problem_set_residual_hessian(problem_, CORDON_DENSE_ROWS, 0, nullptr, nullptr, call,
                                                     keep({}, {}, std::move(h))));
  }
  Client& loss(const char* name, double scale = 1) {
    return check(cordon_problem_set_loss(problem_, name, scale));
  }

  Client& linear_constraints(const Vector& lower, const Vector& upper, const Vector& rows) {
    return check(cordon_problem_set_linear_constraints(problem_, std::ssize(lower), lower.data(),
                                                       upper.data(), CORDON_DENSE_ROWS, 0, nullptr, nullptr,
                                                       rows.data()));
  }
  Client& constraints(const Vector& lower, const Vector& upper, Array c) {
    return check(cordon_problem_set_constraints(problem_, std::ssize(lower), lower.data(), upper.data(),
                                                call_array, keep(std::move(c))));
  }
  Client& constraint_jacobian(Array j, const Pattern* pattern = nullptr) {
    return matrix(cordon_problem_set_constraint_jacobian, std::move(j), pattern);
  }
  Client& lagrangian_hessian(Weighted h, const Pattern* pattern = nullptr) {
    const Pattern given = pattern != nullptr ? *pattern : Pattern();
    return check(cordon_problem_set_lagrangian_hessian(
        problem_, pattern != nullptr ? CORDON_COORDINATE : CORDON_DENSE_ROWS, std::ssize(given.rows),
        given.rows.data(), given.cols.data(), call_weighted, keep({}, {}, std::move(h))));
  }

  Answer solve(Vector start, const Settings& settings = {}) {
    cordon_options* options = nullptr;
    must(cordon_options_create(&options));
    for (const auto& [name, value] : settings) must(cordon_options_set(options, name.c_str(), value.c_str()));
    const auto watch = [](const cordon_result* so_far, void* user) {
      return static_cast<Client*>(user)->monitor(so_far);
    };
    if (monitor) must(cordon_options_set_monitor(options, watch, this));
    if (configure) configure(options);
    Answer answer{0, std::move(start)};
    cordon_result* result = nullptr;
    calls = 0;
    answer.status = cordon_solve(problem_, options, answer.x.data(), &result);
    if (result != nullptr) answer.result.reset(result, cordon_result_destroy);
    cordon_options_destroy(options);
    return answer;
  }

  // The iterates of a solve, from the start on, without repeats.
  std::vector<Vector> path(const Vector& start, const Settings& settings = {}) {
    std::vector<Vector> iterates;
    monitor = [&](const cordon_result* so_far) {
      if (Vector x = array_of(so_far, "x"); iterates.empty() || x != iterates.back())
        iterates.push_back(std::move(x));
      return CORDON_OK;
    };
    solve(start, settings);
    monitor = nullptr;
    return iterates;
  }

  std::function<int(const cordon_result* so_far)> monitor;
  std::function<void(cordon_options*)> configure;
  // What the callback with this number, from 1, returns after it has run.
  std::function<int(Index call)> code_of_call;
  Index calls = 0;  // of all callbacks, in the last solve

 private:
  struct Callback {
    Client* client;
    Array array;
    Product product;
    Weighted weighted;
  };

  static const Callback& enter(void* user, const double* x) {
    const Callback& callback = *static_cast<Callback*>(user);
    const Client& client = *callback.client;
    for (std::size_t j = 0; j < client.lower_.size(); ++j) {
      if (!(client.lower_[j] <= x[j] && x[j] <= client.upper_[j]))
        ADD_FAILURE() << "x[" << j << "] = " << x[j] << " is outside";
    }
    return callback;
  }
  int leave() {
    ++calls;
    return code_of_call ? code_of_call(calls) : CORDON_OK;
  }
  static int call_array(Index n, const double* x, Index count, double* values, void* user) {
    const Callback& callback = enter(user, x);
    callback.array(View(x, n), Span(values, count));
    return callback.client->leave();
  }
  static int call_product(Index n, const double* x, const double* v, double* product, void* user) {
    const Callback& callback = enter(user, x);
    callback.product(View(x, n), View(v, n), Span(product, n));
    return callback.client->leave();
  }
  static int call_weighted(Index n, const double* x, double objective_weight, Index m, const double* weights,
                           Index count, double* values, void* user) {
    const Callback& callback = enter(user, x);
    callback.weighted(View(x, n), objective_weight, View(weights, m), Span(values, count));
    return callback.client->leave();
  }

  void* keep(Array array, Product product = {}, Weighted weighted = {}) {
    callbacks_.push_back(std::make_unique<Callback>(
        Callback{this, std::move(array), std::move(product), std::move(weighted)}));
    return callbacks_.back().get();
  }
  Client& check(int code) {
    must(code);
    return *this;
  }
  Client& product(decltype(cordon_problem_set_hessian_product) set, Product p) {
    return check(set(problem_, call_product, keep({}, std::move(p))));
  }
  // A null lambda asks for differences.
  Client& matrix(decltype(cordon_problem_set_hessian) set, Array values, const Pattern* pattern) {
    const cordon_array_fn call = values ? call_array : nullptr;
    void* user = keep(std::move(values));
    if (pattern == nullptr) return check(set(problem_, CORDON_DENSE_ROWS, 0, nullptr, nullptr, call, user));
    return check(set(problem_, CORDON_COORDINATE, std::ssize(pattern->rows), pattern->rows.data(),
                     pattern->cols.data(), call, user));
  }

  cordon_problem* problem_ = nullptr;
  Vector lower_;
  Vector upper_;
  std::vector<std::unique_ptr<Callback>> callbacks_;
};

}  // namespace cordon::test
