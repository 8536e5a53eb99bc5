#pragma once

#include "solve/experience.hpp"
#include "solve/iteration_log.hpp"
#include "solve/plan.hpp"
#include "solve/verdict.hpp"

namespace cordon {

// What ran, and why.
struct StageRecord {
  const Method* method;
  std::string_view settings;
  String parts;
  std::string_view origin;  // "the start", or where else it began
  String cause;
};

// "sqp with initial_radius=0.1, from the start, after a stall"
String describe(const StageRecord& stage);

// Runs the stages of a plan, revises the scaling between them, and keeps the best end.
class Driver {
 public:
  // Throws if no method, or not the one that the options name, takes the problem.
  static const Method& first_method(const Problem& problem, const Options& options);

  Driver(Context& context, const Options& options, IterationLog& log)
      : context_(context), options_(options), log_(log) {}

  // From the context's iterate, of which only x is set, in the user's units. Leaves the answer there.
  // A warm start takes over what an earlier solve has left; `earlier` is null otherwise.
  Verdict run(const Method& first, Experience* earlier);
  // After the run: all but the multipliers.
  Experience leave_experience();

  std::span<const StageRecord> records() const { return records_; }

 private:
  struct End {
    Iterate iterate;
    Verdict verdict;
    Endings ending = kBegun;
    Scaling units;  // in which it was reached
  };

  void start(const Method& first);
  void begin_run(const Method& method, Index budget);
  void follow(std::span<const Stage> stages, const Options& options);
  std::optional<Options> options_for(const Stage& stage, const Stage& first, const Options& options) const;
  bool move_to(const Stage& stage, std::size_t start);
  bool unbalance_equations();
  void run_stage(const Stage& stage, const Options& options, Index budget);
  void conclude_run(const Method& method, const Options& options);
  Endings classify_ending(const Method& method) const;
  bool revise_scaling(bool uses_derivatives);
  void adopt(const Scaling& units);
  void rescale(const Scaling& change);
  bool has_seen_better_point() const;
  bool rests_on_rounding() const;
  bool has_run_away() const;
  bool has_outgrown_units() const;
  bool give_up_outgrown_units();
  void remember_end();
  void return_to_best_end();
  bool yields_to_best_point() const;

  Context& context_;
  const Options& options_;
  IterationLog& log_;
  Experience* earlier_ = nullptr;
  List<StageRecord> records_;
  Verdict verdict_;  // on the iterate
  Endings ending_ = kBegun;
  End best_;
  // Points from which stages may start again: the user's start, and those of plans within plans.
  List<Iterate> starts_;
  Scaling first_scaling_;
  bool were_units_revised_ = false;
  bool has_been_slow_ = false;
  bool is_confirming_ = false;  // a solution that rested on rounding
  bool has_gone_back_ = false;
};

}  // namespace cordon
