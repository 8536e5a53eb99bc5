#pragma once

#include "solve/method.hpp"

namespace cordon {

// Every option and every method. It never changes once built.
class Registry {
 public:
  Registry();

  std::span<const Family> families() const { return families_; }
  std::span<const Option* const> options() const { return options_; }
  std::span<const Method* const> methods() const { return methods_; }
  Names method_names() const { return method_names_; }  // "auto", then those of methods()

  // Throws for an unknown name.
  const Option& option(std::string_view name) const;
  const Method& method(std::string_view name) const;
  // Throws, saying why the method cannot take the problem, and which can. Null stands for auto.
  [[noreturn]] void refuse(const Method* method, const Problem& problem, const Options& options) const;

 private:
  List<Family> families_;
  List<const Option*> options_;
  List<const Method*> methods_;
  List<std::string_view> method_names_;
};

const Registry& registry();

bool takes(const Method& method, const Problem& problem, const Options& options);

}  // namespace cordon
