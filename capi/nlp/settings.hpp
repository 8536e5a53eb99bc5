#pragma once

#include <map>
#include <memory>
#include <string_view>

#include "nlp/refusal.hpp"
#include "nlp/sparse_model.hpp"

namespace cordon::nlp {

using Options = std::unique_ptr<cordon_options, decltype(&cordon_options_destroy)>;

// Options by Ipopt's names and by Cordon's. Where the two say the same thing, Cordon's win.
class Settings {
 public:
  // Throws a Refusal, and changes nothing, if neither solver has the name, or the value is bad.
  void set(std::string_view name, const std::string& value);
  // Reads the file that `option_file_name` names, or else ipopt.opt if there is one. As in Ipopt, it
  // overrides what was set before.
  void read_options_file();

  // These three take a name of Ipopt's.
  bool has(const std::string& name) const { return ipopt_.contains(name); }
  double number(const std::string& name, double otherwise) const;
  std::string word(const std::string& name, const std::string& otherwise = "") const;
  // Whether this option of Cordon's was set.
  bool has_own(std::string_view name) const;
  // A line for each kind of thing that was passed over.
  std::vector<std::string> warnings() const;

  Options make_options() const;
  // Applies the options that describe the model.
  void adapt(SparseModel& model) const;

 private:
  std::map<std::string, std::string> ipopt_;
  std::vector<std::pair<std::string, std::string>> own_;  // later ones override earlier ones
  std::vector<std::string> passed_over_;
  std::string missing_file_;
};

}  // namespace cordon::nlp
