#include "linalg/blocks/schur_complement.hpp"

#include <atomic>

#include "linalg/blocks/block_kernels.hpp"

namespace cordon {

using blocks::Rows;

// One member's share of an assembly.
class SchurComplement::Assembler {
 public:
  Assembler(SchurComplement& owner, const ShiftedSquare& square, ReducedSystem& system, Index member,
            Index members)
      : graph_(owner.graph_),
        coordinates_(owner.coordinates_),
        owner_(owner),
        square_(square),
        system_(system),
        member_(member),
        members_(members),
        room_(owner.most_values_) {
    cells_.reserve(owner.most_cells_);
    centres_.reserve(owner.most_cells_);
  }

  CORDON_DISPATCHED bool run() {
    for (Index star = 0; star < graph_.stars(); ++star) {
      gather(star);
      if (graph_.centre(star) >= 0 && !eliminate(star)) return false;
      add_to_system(graph_.centre(star) >= 0);
    }
    for (const Index cluster : graph_.kept()) {
      if (!owns(cluster) || coordinates_.dimension(cluster) == 0) continue;
      const auto columns = system_.factor().columns_from(system_.first_row(cluster));
      coordinates_.add_diagonal(cluster, square_.shifts, columns.at(system_.first_row(cluster)),
                                columns.stride());
    }
    return true;
  }

 private:
  // The weighted part of a block that belongs to a kept cluster.
  struct Cell {
    Index cluster;
    Index first_row;  // in the system
    Index block;      // within the star
    Rows f;
    Rows z;
  };

  bool owns(Index cluster) const { return members_ == 1 || cluster % members_ == member_; }

  Rows take(Index height, Index width) {
    return {std::exchange(free_, free_ + height * width), height, width};
  }

  Rows take_zeros(Index height, Index width) {
    std::fill_n(free_, height * width, 0);
    return take(height, width);
  }

  Rows read(const BlockGraph::Block& block, Index cluster, Index input) {
    const Rows out = take(block.outputs, coordinates_.dimension(cluster));
    for (Index row = 0; row < block.outputs; ++row) {
      const double root = square_.weights.empty() ? 1 : std::sqrt(square_.weights[block.first_row + row]);
      const double* values = &square_.matrix->values()[block.first_slot + row * block.inputs + input];
      coordinates_.reduce(
          cluster, [&](Index k) { return root * values[k]; }, out.row(row));
    }
    return out;
  }

  void gather(Index star) {
    free_ = room_.data();
    cells_.clear();
    centres_.clear();
    Index number = 0;
    for (const Index b : graph_.blocks_of(star)) {
      const BlockGraph::Block block = graph_.block(b);
      graph_.for_each_cluster(block, [&](Index cluster, Index input) {
        const Rows part = read(block, cluster, input);
        if (!graph_.is_eliminated(cluster)) {
          if (part.width > 0) cells_.push_back({cluster, system_.first_row(cluster), number, part, {}});
        } else if (std::ssize(centres_) == number) {
          centres_.push_back(part);
        } else {
          lanes::add_multiple(part.height * part.width, 1, part.values, centres_.back().values);
        }
      });
      ++number;
    }
  }

  bool eliminate(Index star) {
    const Index centre = graph_.centre(star);
    bool is_definite = true;
    with_size<2, 3>(coordinates_.dimension(centre), [&](auto order) CORDON_INLINE_LAMBDA {
      double* inverse = take_zeros(order, order).values;
      for (const Rows& e : centres_) blocks::add_product(1, e, e, inverse, order);
      coordinates_.add_diagonal(centre, square_.shifts, inverse, order);
      is_definite = blocks::invert_cholesky_factor(order, inverse);
      if (member_ == 0)
        std::copy_n(inverse, order * order, owner_.inverses_.data() + owner_.first_inverses_[star]);
      for (const Rows& e : centres_) {
        for (Index row = 0; row < e.height; ++row) blocks::multiply_lower(order, inverse, e.row(row));
      }
      for (Cell& cell : cells_) {
        cell.z = take_zeros(order, cell.f.width);
        blocks::add_product(1, cell.f, centres_[cell.block], cell.z.values, cell.z.width);
      }
    });
    return is_definite;
  }

  void add_to_system(bool has_centre) {
    const bool is_diagonal = system_.form() == ReducedSystem::Form::diagonal;
    for (const Cell& column : cells_) {
      if (!owns(column.cluster)) continue;
      const auto columns = system_.factor().columns_from(column.first_row);
      for (const Cell& row : cells_) {
        if (is_diagonal ? row.first_row != column.first_row : row.first_row < column.first_row) continue;
        double* target = columns.at(row.first_row);
        if (row.block == column.block) blocks::add_product(1, row.f, column.f, target, columns.stride());
        if (has_centre && row.z.height > 0)
          blocks::add_product(-1, row.z, column.z, target, columns.stride());
      }
    }
  }

  const BlockGraph& graph_;
  const ClusterCoordinates& coordinates_;
  SchurComplement& owner_;
  const ShiftedSquare& square_;
  ReducedSystem& system_;
  Index member_;
  Index members_;

  Vector room_;
  double* free_ = nullptr;
  List<Cell> cells_;
  List<Rows> centres_;  // E, block by block, and later E L^-T
};

SchurComplement::SchurComplement(const BlockGraph& graph, const ClusterCoordinates& coordinates)
    : graph_(graph), coordinates_(coordinates), first_inverses_{0} {
  for (Index star = 0; star < graph.stars(); ++star) {
    const Index order = graph.centre(star) >= 0 ? coordinates.dimension(graph.centre(star)) : 0;
    Index inputs = 0;
    Index entries = 0;
    for (const Index b : graph.blocks_of(star)) {
      const BlockGraph::Block block = graph.block(b);
      inputs += block.inputs;
      entries += block.inputs * block.outputs;
      flops_ += static_cast<double>(block.outputs) * square(static_cast<double>(block.inputs));
    }
    flops_ += static_cast<double>(order) *
              square(static_cast<double>(inputs - order * std::ssize(graph.blocks_of(star))));
    most_values_ = std::max(most_values_, entries + order * (inputs + order));
    most_cells_ = std::max(most_cells_, inputs);
    if (graph.centre(star) >= 0) first_inverses_.push_back(first_inverses_.back() + order * order);
  }
  inverses_.resize(first_inverses_.back());
  work_.resize(most_values_);
}

bool SchurComplement::assemble(const ShiftedSquare& square, ReducedSystem& system, Team& team) {
  system.factor().clear();
  std::atomic<bool> is_definite = true;
  team.run([&](std::size_t member) {
    if (!Assembler(*this, square, system, static_cast<Index>(member), static_cast<Index>(team.size())).run())
      is_definite = false;
  });
  return is_definite;
}

void SchurComplement::solve_independent(Span v) {
  for (Index star = 0; star + 1 < std::ssize(first_inverses_); ++star) {
    const Index centre = graph_.centre(star);
    coordinates_.gather(centre, v, work_.data());
    with_size<3>(coordinates_.dimension(centre), [&](auto order) {
      blocks::multiply_lower(order, inverses_.data() + first_inverses_[star], work_.data());
      blocks::multiply_lower_transposed(order, inverses_.data() + first_inverses_[star], work_.data());
    });
    coordinates_.scatter(centre, work_.data(), v);
  }
  for (const Index cluster : graph_.kept()) {
    for (const Index j : graph_.members(cluster)) v[j] = 0;
  }
}

}  // namespace cordon
