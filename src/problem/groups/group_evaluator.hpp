#pragma once

#include "platform/team.hpp"
#include "problem/groups/group.hpp"
#include "problem/groups/local_differences.hpp"

namespace cordon {

// Calls the formulas of groups for one solve. The blocks go in chunks that do not depend on the number of
// threads, and each block writes only its own numbers, so the bits do not either.
class GroupEvaluator {
 public:
  GroupEvaluator(Box bounds, Index threads);

  // Each returns CORDON_OK, CORDON_UNDEFINED or CORDON_STOP, and throws after any other code. Numbers lie
  // block after block. A Hessian is its lower triangle by rows, in which an entry that joins a variable to
  // itself is doubled.
  int find_values(const Group& group, View x, Span values);
  int find_jacobians(const Group& group, View x, Span jacobians);
  int find_hessians(const Group& group, View x, View weights, Span hessians);

  Team& team() { return team_; }
  // Names the group and the block that last had no value, or is empty.
  const String& last_failure() const { return last_failure_; }

 private:
  // What one thread works with.
  struct Room {
    Vector x;
    Vector values;
    Vector jacobians;
    Vector gradients;
    Vector hessians;
    LocalDifferences first;
    LocalDifferences second;
  };
  struct Chunk {
    const Group& group;
    Index first;
    Index count;
    Room& room;

    Span part_of(Span all, Index each) const { return all.subspan(first * each, count * each); }
  };

  template <class Work>
  int for_each_chunk(const Group& group, View x, int order, Span out, Work work);
  void note_failure(const Group& group, Index first, Index count, int code, const char* what, View out);
  static int call(const Chunk& chunk, Span x, Span values, Span jacobians = {}, View weights = {},
                  Span hessians = {});
  LocalDifferences::Blocks blocks_of(const Chunk& chunk, Index outputs, double noise) const;
  int differentiate(const Chunk& chunk, Span x, Span jacobians) const;
  int differentiate_twice(const Chunk& chunk, View weights) const;

  Box bounds_;
  Team team_;
  List<Room> rooms_;
  String last_failure_;
};

}  // namespace cordon
