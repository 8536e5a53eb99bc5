#include "problem/groups/group_evaluator.hpp"

#include <atomic>

#include "problem/status.hpp"

namespace cordon {
namespace {

// The numbers of a chunk stay in the second-level cache, and are enough to pay for a call of NumPy.
constexpr Index kNumbersInChunk = 1 << 15;
// A formula of the C++ header or of a binding never throws, but one that is given as a C callback may.
constexpr int kThrew = std::numeric_limits<int>::min();

Span sized(Vector& v, Index size) {
  if (std::ssize(v) < size) v.resize(size);
  return Span(v).first(size);
}

}  // namespace

GroupEvaluator::GroupEvaluator(Box bounds, Index threads)
    : bounds_(std::move(bounds)), team_(threads), rooms_(threads) {}

int GroupEvaluator::call(const Chunk& chunk, Span x, Span values, Span jacobians, View weights,
                         Span hessians) {
  for (const Span out : {values, jacobians, hessians}) fill(out, 0);
  try {
    return chunk.group.formula({chunk.first, chunk.count, x.data(), values.data(), jacobians.data(),
                                weights.data(), hessians.data()});
  } catch (...) {
    rethrow_if_foreign();
    return kThrew;
  }
}

void GroupEvaluator::note_failure(const Group& group, Index first, Index count, int code, const char* what,
                                  View out) {
  const auto bad = std::ranges::find_if_not(out, [](double entry) { return std::isfinite(entry); });
  const bool is_block_known = count == 1 || (code == CORDON_UNDEFINED && bad != out.end());
  const Index block =
      first + group.base + (is_block_known && count > 1 ? (bad - out.begin()) * count / std::ssize(out) : 0);
  const String place = text("the group ", quoted(group.name),
                            is_block_known ? text(", at block ", block, ",")
                                           : text(", among blocks ", block, " to ", block + count - 1, ","));
  if (code == kThrew) fail(Fault::callback, place, " threw an exception");
  if (code != CORDON_UNDEFINED) {
    fail(Fault::callback, place, " returned ", code,
         ", which is none of CORDON_OK, CORDON_UNDEFINED and CORDON_STOP");
  }
  last_failure_ = text(place, " has no finite ", what);
}

// Of the chunks that fail, the first decides, as it would on one thread.
template <class Work>
int GroupEvaluator::for_each_chunk(const Group& group, View x, int order, Span out, Work work) {
  const BlockTable& table = *group.table;
  if (table.blocks == 0) return CORDON_OK;
  const Index numbers =
      table.inputs + table.outputs * (1 + table.inputs) + (order > 1 ? table.inputs * table.inputs : 0);
  const Index size = std::max<Index>(1, kNumbersInChunk / numbers);
  const Index each = std::ssize(out) / table.blocks;
  const auto count_from = [&](Index first) { return std::min(size, table.blocks - first); };
  const auto run = [&](Index first, std::size_t member) {
    const Chunk chunk{group, first, count_from(first), rooms_[member]};
    const Span inputs = sized(chunk.room.x, chunk.count * table.inputs);
    std::transform(table.variables_of(first), table.variables_of(first + chunk.count), inputs.begin(),
                   [&](Index j) { return x[j]; });
    const int code = work(chunk, inputs, chunk.part_of(out, each));
    return code == CORDON_OK && !all_finite(chunk.part_of(out, each)) ? CORDON_UNDEFINED : code;
  };

  struct Failure {
    Index first;
    int code = CORDON_OK;
    std::size_t member = 0;
  } failure{table.blocks};
  std::mutex lock;
  std::atomic<Index> next = 0;
  const auto take_chunks = [&](std::size_t member) {
    for (Index first = 0; (first = next.fetch_add(size)) < table.blocks;) {
      const int code = run(first, member);
      if (code == CORDON_OK) continue;
      next = table.blocks;
      const std::scoped_lock held(lock);
      if (first < failure.first) failure = {first, code, member};
    }
  };
  table.blocks > size ? team_.run(take_chunks) : take_chunks(0);
  if (failure.code == CORDON_OK || failure.code == CORDON_STOP) return failure.code;
  // A binding can raise the cause of an error only on the caller's thread.
  if (failure.code != CORDON_UNDEFINED && failure.member != 0) run(failure.first, 0);
  const Index count = count_from(failure.first);
  note_failure(group, failure.first, count, failure.code,
               std::array{"value", "derivative", "second derivative"}.at(order),
               out.subspan(failure.first * each, count * each));
  return CORDON_UNDEFINED;
}

int GroupEvaluator::find_values(const Group& group, View x, Span values) {
  return for_each_chunk(group, x, 0, values,
                        [](const Chunk& chunk, Span inputs, Span out) { return call(chunk, inputs, out); });
}

LocalDifferences::Blocks GroupEvaluator::blocks_of(const Chunk& chunk, Index outputs, double noise) const {
  const BlockTable& table = *chunk.group.table;
  return {chunk.count, table.inputs, outputs, table.variables_of(chunk.first), bounds_, noise};
}

int GroupEvaluator::differentiate(const Chunk& chunk, Span x, Span jacobians) const {
  const Index outputs = chunk.group.table->outputs;
  const Span values = sized(chunk.room.values, chunk.count * outputs);
  if (chunk.group.order > 0) return call(chunk, x, values, jacobians);
  if (const int code = call(chunk, x, values); code != CORDON_OK) return code;
  return chunk.room.first.differentiate([&](Span moved, Span out) { return call(chunk, moved, out); },
                                        blocks_of(chunk, outputs, kEpsilon), x, values, jacobians);
}

int GroupEvaluator::find_jacobians(const Group& group, View x, Span jacobians) {
  return for_each_chunk(group, x, 1, jacobians, [&](const Chunk& chunk, Span inputs, Span out) {
    return differentiate(chunk, inputs, out);
  });
}

// Leaves whole Hessians in the room.
int GroupEvaluator::differentiate_twice(const Chunk& chunk, View weights) const {
  constexpr double kNoiseOfDifferences = 1e-11;
  const BlockTable& table = *chunk.group.table;
  Room& room = chunk.room;
  const Span x = sized(room.x, chunk.count * table.inputs);
  const Span jacobians = sized(room.jacobians, std::ssize(x) * table.outputs);
  const Span hessians = sized(room.hessians, std::ssize(x) * table.inputs);
  if (chunk.group.order > 1)
    return call(chunk, x, sized(room.values, std::ssize(weights)), jacobians, weights, hessians);

  const auto weighted_gradients = [&](Span moved, Span out) {
    const int code = differentiate(chunk, moved, jacobians);
    fill(out, 0);
    for (Index i = 0; i < std::ssize(weights); ++i)
      add_scaled(out.subspan(i / table.outputs * table.inputs, table.inputs), weights[i],
                 jacobians.subspan(i * table.inputs));
    return code;
  };
  const Span gradients = sized(room.gradients, std::ssize(x));
  if (const int code = weighted_gradients(x, gradients); code != CORDON_OK) return code;
  return room.second.differentiate(
      std::cref(weighted_gradients),
      blocks_of(chunk, table.inputs, chunk.group.order > 0 ? kEpsilon : kNoiseOfDifferences), x, gradients,
      hessians);
}

int GroupEvaluator::find_hessians(const Group& group, View x, View weights, Span hessians) {
  const BlockTable& table = *group.table;
  return for_each_chunk(group, x, 2, hessians, [&](const Chunk& chunk, Span, Span out) {
    const int code =
        differentiate_twice(chunk, weights.subspan(chunk.first * table.outputs, chunk.count * table.outputs));
    auto next = out.begin();
    for (Index b = 0; b < chunk.count; ++b) {
      const BlockTable::Int* variables = table.variables_of(chunk.first + b);
      for (Index i = 0; i < table.inputs; ++i) {
        const double* row = &chunk.room.hessians[(b * table.inputs + i) * table.inputs];
        for (Index j = 0; j <= i; ++j) *next++ = j < i && variables[j] == variables[i] ? 2 * row[j] : row[j];
      }
    }
    return code;
  });
}

}  // namespace cordon
