#pragma once

#include "linalg/matrix.hpp"

namespace cordon {

// Small sets of variables, each with an orthonormal basis B of the directions in which it may move. P is the
// projection on those, which leaves all other variables as they are.
class TangentBases {
 public:
  Index count() const { return std::ssize(ends_); }
  std::span<const Index> members(Index set) const {
    return std::span(members_).subspan(start(set).members, ends_[set].members - start(set).members);
  }
  // By columns.
  View basis(Index set) const {
    return View(values_).subspan(start(set).values, ends_[set].values - start(set).values);
  }
  Index dimension(Index set) const { return std::ssize(basis(set)) / std::ssize(members(set)); }

  void clear() { ends_.clear(), members_.clear(), values_.clear(); }
  // Takes the basis from the matrix of the projection, which it overwrites.
  void add(std::span<const Index> members, DenseMatrix& projection);
  // The bases of the directions that are left out.
  TangentBases normals() const;

  void project(Span v) const;
  // A becomes A P. It may not be in blocks, and the columns of a set must have one pattern.
  void project_rows(Matrix& a) const;

 private:
  struct End {
    Index members = 0;
    Index values = 0;
  };
  End start(Index set) const { return set > 0 ? ends_[set - 1] : End(); }
  template <class Entry>
  void project_set(Index set, Entry entry) const;

  List<End> ends_;
  Indices members_;
  Vector values_;
};

// Gives the members of a set the largest of their sizes. A diagonal matrix of such keeps the set's tangent
// space.
inline void equalize(Span sizes, std::span<const Index> members) {
  double largest = 0;
  for (const Index j : members) largest = std::max(largest, sizes[j]);
  for (const Index j : members) sizes[j] = largest;
}

// Of a set that may have a basis. Finding one takes the cube of this.
inline constexpr Index kLargestSetWithBasis = 100;

}  // namespace cordon
