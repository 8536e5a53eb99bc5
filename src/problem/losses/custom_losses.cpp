// The convex losses that users define: by planes, or by callbacks.
#include "problem/evaluator.hpp"
#include "problem/losses/nonsmooth_losses.hpp"

namespace cordon {
namespace {

class GivenPlanes final : public PolyhedralLoss {
 public:
  explicit GivenPlanes(Planes planes) : PolyhedralLoss("polyhedral"), planes_(std::move(planes)) {
    Coordinates transposed;
    planes_.normals.for_each([&](Index k, Index i, Index) { transposed.add(i, k); });
    Indices slots;
    by_plane_ = SparseMatrix(compress(planes_.normals.cols(), planes_.size(), transposed, slots));
    for (Index k = 0; k < transposed.size(); ++k) by_plane_.values()[slots[k]] = planes_.normals.values()[k];
  }

  double value(View residuals) const override { return highest(residuals).height; }

  void slopes(View residuals, Span out) const override {
    fill(out, 0);
    for_each_entry(highest(residuals).plane, [&](Index i, double entry) { out[i] = entry; });
  }

  bool is_least_at_zero() const override { return false; }
  bool knows_subgradient_gap() const override { return false; }
  Planes planes(Index /*residual_count*/) const override { return planes_; }

  std::shared_ptr<const Loss> in_unit(double unit) const override {
    Planes planes = planes_;
    scale(planes.offsets, 1 / unit);
    return make_recycled<GivenPlanes>(std::move(planes));
  }

 private:
  struct Highest {
    Index plane = 0;
    double height = -kInfinity;
  };

  template <class Visit>
  void for_each_entry(Index plane, Visit visit) const {
    const SparsePattern& pattern = by_plane_.pattern();
    for (Index slot = pattern.starts[plane]; slot < pattern.starts[plane + 1]; ++slot)
      visit(pattern.row_of[slot], by_plane_.values()[slot]);
  }

  Highest highest(View residuals) const {
    if (std::ssize(residuals) != by_plane_.rows()) {
      fail(Fault::argument, "the polyhedral loss was set for ", by_plane_.rows(),
           " residuals, but there are now ", residuals.size());
    }
    Highest best;
    for (Index k = 0; k < planes_.size(); ++k) {
      double height = planes_.offsets[k];
      for_each_entry(k, [&](Index i, double entry) { height += entry * residuals[i]; });
      if (height > best.height) best = {k, height};
    }
    return best;
  }

  Planes planes_;
  SparseMatrix by_plane_;  // the transposed normals, which give the heights one by one without a workspace
};

class ConvexCallbacks final : public NonsmoothLoss {
 public:
  ConvexCallbacks(ArrayFunction value, ArrayFunction subgradient, double unit = 1)
      : NonsmoothLoss("convex"),
        value_(std::move(value)),
        subgradient_(std::move(subgradient)),
        unit_(unit) {}

  double value(View residuals) const override {
    double value = 0;
    call("loss", value_, residuals, Span(&value, 1));
    return value / unit_;
  }

  void slopes(View residuals, Span out) const override {
    call("loss subgradient", subgradient_, residuals, out);
  }

  bool is_least_at_zero() const override { return false; }
  bool knows_subgradient_gap() const override { return false; }

  std::shared_ptr<const Loss> in_unit(double unit) const override {
    return make_recycled<ConvexCallbacks>(value_, subgradient_, unit_ * unit);
  }

 private:
  // Leaves NaN where the loss is undefined.
  void call(const char* name, const ArrayFunction& function, View residuals, Span out) const {
    if (unit_ != 1) {
      set_size(in_user_units_, residuals.size());
      assign_scaled(in_user_units_, unit_, residuals);
      residuals = in_user_units_;
    }
    const auto callback = [&] { return function(residuals, out); };
    fill(out, 0);
    if (!run_callback(name, std::cref(callback)) || !all_finite(out)) fill(out, kNaN);
  }

  ArrayFunction value_;
  ArrayFunction subgradient_;
  double unit_;
  mutable Vector in_user_units_;  // only with a unit, and such a loss belongs to one solve
};

}  // namespace

std::shared_ptr<const Loss> make_polyhedral_loss(Planes planes) {
  return make_recycled<GivenPlanes>(std::move(planes));
}

std::shared_ptr<const Loss> make_convex_loss(ArrayFunction value, ArrayFunction subgradient) {
  return make_recycled<ConvexCallbacks>(std::move(value), std::move(subgradient));
}

}  // namespace cordon
