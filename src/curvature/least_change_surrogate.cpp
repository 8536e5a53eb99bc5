#include "curvature/surrogate.hpp"

namespace cordon {
namespace {

// In decimal digits of the error of a prediction. It takes two bad ones in a row to discredit a model.
constexpr double kMostEvidence = 1;
constexpr double kBenefitOfDoubt = 0.3;
constexpr double kMostDoubt = 0.9;

// Each output is a quadratic, expanded about a common anchor. A fit adds to it the quadratic of least Hessian
// that interpolates its errors.
class LeastChangeSurrogate final : public Surrogate {
 public:
  LeastChangeSurrogate(const InterpolationSystem& system, const DenseMatrix& values)
      : system_(system),
        values_(values),
        n_(system.dimension()),
        anchor_(n_),
        constants_(outputs()),
        gradients_(n_, outputs()),
        hessians_(n_, n_ * outputs()),
        doubts_(outputs()),
        errors_(outputs(), system.capacity()),
        row_(system.capacity()),
        offset_(n_),
        products_(n_, outputs()),
        coefficients_(n_ + 1 + system.capacity()),
        change_{0, Vector(n_), DenseMatrix(n_, n_)} {}

  void reset() override { fill(doubts_, kInfinity); }

  // A Hessian that was learnt far away, or from one enormous value, can mislead for long. So the model is
  // compared with the one that has no memory, and gives way if that keeps predicting better.
  void observe(View position, View values) override {
    const Span predicted = errors_.column(0);
    const Span without_memory = errors_.column(1);
    values_at(position, predicted);
    multiply(values_, system_.lagrange_values(), without_memory);
    for (Index k = 0; k < outputs(); ++k) {
      const double ratio = std::abs(values[k] - predicted[k]) / std::abs(values[k] - without_memory[k]);
      if (std::isnan(ratio)) continue;
      const double evidence = std::clamp(std::log10(ratio), -kMostEvidence, kMostEvidence);
      doubts_[k] = std::max(0.0, doubts_[k] + evidence - kBenefitOfDoubt);
    }
  }

  void fit(Index centre) override {
    move_anchor(system_.position(centre));
    for (Index k = 0; k < outputs(); ++k) {
      if (is_discredited(k)) forget(k);
      constants_[k] = values_(k, centre);
    }
    for (Index j = 0; j < system_.count(); ++j) measure_errors(j);
    for (Index k = 0; k < outputs(); ++k) {
      for (Index j = 0; j < system_.count(); ++j) row_[j] = errors_(k, j);
      system_.fit(View(row_).first(system_.count()), coefficients());
      expand_change();
      add_change(k, 1);
    }
  }

  void absorb(Index j, Index centre) override {
    for (Index k = 0; k < outputs(); ++k) {
      if (is_discredited(k)) return fit(centre);
    }
    move_anchor(system_.position(centre));
    measure_errors(j);
    system_.lagrange_function(j, coefficients());
    expand_change();
    for (Index k = 0; k < outputs(); ++k) add_change(k, errors_(k, j));
  }

  void stretch(const Stretch& stretch) override {
    multiply(stretch.forward, anchor_, offset_);
    std::swap(anchor_, offset_);
    multiply(stretch.inverse, Transpose::no, gradients_, Transpose::no, products_);
    std::swap(gradients_, products_);
    DenseMatrix half;
    for (Index k = 0; k < outputs(); ++k) {
      copy(hessian(k), change_.hessian.values());
      multiply(stretch.inverse, Transpose::no, change_.hessian, Transpose::no, half);
      multiply(half, Transpose::no, stretch.inverse, Transpose::no, change_.hessian);
      mirror_lower(change_.hessian);
      copy(change_.hessian.values(), hessian(k));
    }
  }

  void values_at(View position, Span out) override {
    multiply_hessians(position);
    for (Index k = 0; k < outputs(); ++k)
      out[k] = constants_[k] + (dot(gradients_.column(k), offset_) + dot(products_.column(k), offset_) / 2);
  }

  void gradients_at(View position, DenseMatrix& out) override {
    multiply_hessians(position);
    combine(out.values(), 1, gradients_.values(), 1, products_.values());
  }

  void hessian_at(View /*position*/, View weights, DenseMatrix& out) override {
    fill(out.values(), 0);
    for (Index k = 0; k < outputs(); ++k) {
      if (weights[k] != 0) add_scaled(out.values(), weights[k], hessian(k));
    }
  }

 private:
  struct Quadratic {
    double constant;
    Vector gradient;
    DenseMatrix hessian;
  };

  Index outputs() const { return values_.rows(); }
  Span hessian(Index k) { return hessians_.values().subspan(k * n_ * n_, n_ * n_); }
  Span coefficients() { return Span(coefficients_).first(system_.order()); }
  bool is_discredited(Index k) const { return doubts_[k] > kMostDoubt || !all_finite(gradients_.column(k)); }

  void forget(Index k) {
    fill(gradients_.column(k), 0);
    fill(hessian(k), 0);
    doubts_[k] = 0;
  }

  // Leaves the offset from the anchor, and its product with every Hessian.
  void multiply_hessians(View position) {
    combine(offset_, 1, position, -1, anchor_);
    if (max_norm(offset_) == 0) return fill(products_.values(), 0);
    multiply_transposed(hessians_, offset_, products_.values());
  }

  void move_anchor(View position) {
    values_at(position, constants_);
    add_scaled(gradients_.values(), 1, products_.values());
    copy(position, anchor_);
  }

  void measure_errors(Index j) {
    const Span errors = errors_.column(j);
    values_at(system_.position(j), errors);
    combine(errors, 1, values_.column(j), -1, errors);
  }

  void expand_change() {
    change_.constant = dot(coefficients(), system_.basis_at(anchor_));
    system_.gradient_at(anchor_, coefficients(), change_.gradient);
    system_.hessian_at(anchor_, coefficients(), change_.hessian);
  }

  void add_change(Index k, double weight) {
    constants_[k] += weight * change_.constant;
    add_scaled(gradients_.column(k), weight, change_.gradient);
    add_scaled(hessian(k), weight, change_.hessian.values());
  }

  const InterpolationSystem& system_;
  const DenseMatrix& values_;
  Index n_;
  Vector anchor_;
  Vector constants_;
  DenseMatrix gradients_;
  DenseMatrix hessians_;  // side by side
  Vector doubts_;         // the digits by which each output has lately lost to a model without memory

  DenseMatrix errors_;
  Vector row_;
  Vector offset_;
  DenseMatrix products_;
  Vector coefficients_;
  Quadratic change_;
};

}  // namespace

std::unique_ptr<Surrogate> make_least_change_surrogate(const InterpolationSystem& system,
                                                       const DenseMatrix& values) {
  return std::make_unique<LeastChangeSurrogate>(system, values);
}

}  // namespace cordon
