#include "linalg/blocks/tangent_bases.hpp"

#include <array>

namespace cordon {

// The pivoted Cholesky factor of a projection has orthonormal columns. What is left after each is a
// projection again, so its diagonal sums to its rank.
void TangentBases::add(std::span<const Index> members, DenseMatrix& projection) {
  const Index size = std::ssize(members);
  members_.insert(members_.end(), members.begin(), members.end());
  for (Index rank = 0; rank < size; ++rank) {
    Index pivot = 0;
    for (Index k = 1; k < size; ++k) pivot = projection(k, k) > projection(pivot, pivot) ? k : pivot;
    if (!(2 * size * projection(pivot, pivot) > 1)) break;
    values_.resize(values_.size() + size);
    const Span column = Span(values_).last(size);
    assign_scaled(column, 1 / std::sqrt(projection(pivot, pivot)), projection.column(pivot));
    for (Index k = 0; k < size; ++k) add_scaled(projection.column(k), -column[k], column);
  }
  ends_.push_back({std::ssize(members_), std::ssize(values_)});
}

TangentBases TangentBases::normals() const {
  TangentBases normals;
  DenseMatrix projection;
  for (Index set = 0; set < count(); ++set) {
    const Index size = std::ssize(members(set));
    projection.resize(size, size);
    projection.set_identity();
    for (Index d = 0; d < dimension(set); ++d) {
      const View direction = basis(set).subspan(d * size, size);
      for (Index k = 0; k < size; ++k) add_scaled(projection.column(k), -direction[k], direction);
    }
    normals.add(members(set), projection);
  }
  return normals;
}

// entry(k) refers to the entry of member k.
template <class Entry>
void TangentBases::project_set(Index set, Entry entry) const {
  const Index size = std::ssize(members(set));
  std::array<double, kLargestSetWithBasis>
      room;  // NOLINT(cppcoreguidelines-pro-type-member-init): written first
  const Span given = Span(room).first(size);
  for (Index k = 0; k < size; ++k) given[k] = std::exchange(entry(k), 0);
  for (View rest = basis(set); !rest.empty(); rest = rest.subspan(size)) {
    const double coordinate = dot(given, rest);
    for (Index k = 0; k < size; ++k) entry(k) += coordinate * rest[k];
  }
}

void TangentBases::project(Span v) const {
  for (Index set = 0; set < count(); ++set)
    project_set(set, [&, variables = members(set)](Index k) -> double& { return v[variables[k]]; });
}

void TangentBases::project_rows(Matrix& a) const {
  const auto first_slot = [&](Index j) {
    return a.is_dense() ? j * a.rows() : a.sparse().pattern().starts[j];
  };
  const Span values = a.values();
  for (Index set = 0; set < count(); ++set) {
    const auto variables = members(set);
    for (Index row = 0; row < first_slot(variables[0] + 1) - first_slot(variables[0]); ++row)
      project_set(set, [&](Index k) -> double& { return values[first_slot(variables[k]) + row]; });
  }
}

}  // namespace cordon
