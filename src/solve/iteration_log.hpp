#pragma once

#include "methods/context.hpp"
#include "solve/options.hpp"
#include "solve/verdict.hpp"

namespace cordon {

struct StageRecord;

// The lines that a solve shows its user.
class IterationLog {
 public:
  explicit IterationLog(const Options& options);

  bool is_wanted() const { return options_.log || prints_; }
  void open(const Problem& problem, std::string_view method);
  void begin_stage(const Context& context, const StageRecord& stage);
  void add(const Context& context, Index iteration, const Certificate& certificate, const Attempt& attempt);
  void close(const Context& context, const Result& result) const;

 private:
  void write(const String& line) const;

  const Options& options_;
  bool prints_;
  bool shows_violation_ = false;
  String description_;
  Index rows_ = 0;
  Index stages_ = 0;
};

}  // namespace cordon
