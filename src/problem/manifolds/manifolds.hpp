#pragma once

#include <optional>

#include "linalg/blocks/tangent_bases.hpp"
#include "problem/box.hpp"
#include "problem/layout.hpp"
#include "problem/manifolds/manifold.hpp"

namespace cordon {

// The sets of a problem's variables that live on manifolds. They keep the user's units.
//
// Methods minimize f(retract(x)), of which the gradient on the manifolds is the Riemannian one. So a method
// needs no code for them beyond keeping its steps tangent.
class Manifolds {
 public:
  // Sets of one kind, with the variables of one after those of another.
  struct Family {
    Manifold manifold;
    std::shared_ptr<const Indices> variables;
  };

  bool empty() const { return families_.empty(); }
  std::span<Family> families() { return families_; }
  // Throws if some variable is already in a set.
  void add(Family family, Index n, Index base);
  // Drops the sets that the bounds fix. Throws if any other has bounds, or scales other than 1.
  void settle(const Box& bounds, View scales);

  // Calls visit(variables) for each set.
  template <class Visit>
  void for_each_set(Visit visit) const {
    for (const Family& family : families_) for_each_set(family, visit);
  }
  Index variable_count() const;
  bool are_small() const;  // enough to have bases
  bool call_back() const;

  // Returns the first variable of a set that has no nearest point, if there is one.
  std::optional<Index> retract(Span x) const;
  // These return false where a callback has no value.
  bool project(View x, Span v) const;
  // Adds Manifold::bend of a tangent v.
  bool add_curvature(View x, View normal, View v, Span out) const;
  // Also false if a dimension is no longer that of the earlier bases.
  bool find_bases(View x, TangentBases& bases) const;

  void equalize(Span sizes) const {
    for_each_set([&](std::span<const Index> set) { cordon::equalize(sizes, set); });
  }
  // The layout, followed by the entries that give all columns of a set the same rows.
  Layout complete(const Layout& layout) const;
  // Whether each set is a run of variables that the blocks always have together.
  bool lie_within(const BlockPattern& blocks) const;

 private:
  template <class Visit>
  static void for_each_set(const Family& family, Visit visit) {
    const Index size = family.manifold.rows * family.manifold.cols;
    for (std::span rest(*family.variables); !rest.empty(); rest = rest.subspan(size)) visit(rest.first(size));
  }
  template <class Visit>
  bool for_each_point(View x, Visit visit) const;

  List<Family> families_;
};

}  // namespace cordon
