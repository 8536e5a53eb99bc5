#include "linalg/factors/supernodal_ldl.hpp"

#include <numeric>

#include "linalg/kernels/huge_pages.hpp"
#include "linalg/lapack.hpp"

namespace cordon {
namespace {

// out[places[i]] += terms[i] from i = first on, where the places are consecutive between any two of the
// starts.
CORDON_DISPATCHED void add_in_runs(const double* __restrict terms, std::span<const Index32> starts,
                                   const Index32* places, Index first, double* __restrict out) {
  for (std::size_t run = 0; run + 1 < starts.size(); ++run) {
    const Index offset = places[starts[run]] - starts[run];
    const Index end = starts[run + 1];
#pragma omp simd
    for (Index i = std::max<Index>(first, starts[run]); i < end; ++i) out[offset + i] += terms[i];
  }
}

}  // namespace

SupernodalLdl::SupernodalLdl(std::shared_ptr<const LdlPlan> plan)
    : plan_(std::move(plan)),
      shape_(plan_->shape()),
      places_(shape_.count() > 1 ? shape_.order.size() : 0),
      permuted_(shape_.order.size()) {
  Index widest = 0;
  Index tallest = 0;
  for (Index s = 0; s < shape_.count(); ++s) {
    widest = std::max(widest, shape_.width(s));
    tallest = std::max(tallest, shape_.height(s));
  }
  reserve_in_huge_pages(values_, plan_->entries() + panels::kPadding);
  values_.resize(plan_->entries() + panels::kPadding);
  // Reserved whole, but touched only as needed.
  scaled_rows_.reserve(widest * std::min(widest, LdlPlan::kWidestUpdate));
  product_.reserve(shape_.count() > 1 ? tallest * std::min(widest, LdlPlan::kWidestUpdate) : 0);
  gathered_.resize(tallest);
  relative_places_.resize(tallest);
  runs_.reserve(tallest + 1);
}

// As the kernel of that name, but by BLAS where that is the faster.
void SupernodalLdl::subtract_product(const Panel& source, Index first_row, Index count, const Index32* places,
                                     const Panel& target) {
  constexpr Index kLeastSide = 24;  // 16 to 48 take the same time
  if (std::min(source.width, count) < kLeastSide) {
    for (Index k = 0; k < source.width; k += panels::kWidestMultiplied) {
      panels::subtract_product(source.columns(k, std::min(panels::kWidestMultiplied, source.width - k)),
                               first_row - k, count, places, target);
    }
    return;
  }
  const Index height = source.height - first_row;
  const auto make_room = [](Vector& v, Index size) { v.resize(std::max(std::ssize(v), size)); };
  make_room(scaled_rows_, count * source.width);
  for (Index k = 0; k < source.width; ++k) {
    assign_scaled(Span(scaled_rows_).subspan(k * count, count), source.pivot(k),
                  View(source.column(k) + first_row, count));
  }
  const auto multiply = [&](double keep, double* out, Index stride) {
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, blas_size(height), blas_size(count),
                blas_size(source.width), -1, source.corner + first_row, blas_stride(source.stride),
                scaled_rows_.data(), blas_stride(count), keep, out, blas_stride(stride));
  };
  if (places[height - 1] - places[0] == height - 1)
    return multiply(1, target.column(places[0]) + places[0], target.stride);

  // On meshes, most of an update's rows lie in long runs of the target's.
  make_room(product_, height * count);
  multiply(0, product_.data(), height);
  runs_.clear();
  for (Index32 i = 0; i <= height; ++i) {
    if (i == 0 || i == height || places[i] != places[i - 1] + 1) runs_.push_back(i);
  }
  constexpr Index kLongRun = 6;
  for (Index j = 0; j < count; ++j) {
    double* column = target.column(places[j]);
    const double* terms = product_.data() + j * height;
    if (height >= kLongRun * std::ssize(runs_)) {
      add_in_runs(terms, runs_, places, j, column);
    } else {
      for (Index i = j; i < height; ++i) column[places[i]] += terms[i];
    }
  }
}

void SupernodalLdl::apply_updates(Index s) {
  if (plan_->updates(s).empty()) return;
  const Panel target = panel(s);
  Index32 place = 0;
  for (const Index32 row : plan_->rows(s)) places_[row] = place++;
  for (const auto& [source, first, count] : plan_->updates(s)) {
    std::ranges::transform(plan_->rows(source).subspan(first), relative_places_.begin(),
                           [&](Index32 row) { return places_[row]; });
    subtract_product(panel(source), first, count, relative_places_.data(), target);
  }
}

// By halves, so that most of the work is in products of matrices. The relative places must be 0, 1, 2, ...
void SupernodalLdl::factor_panel(const Panel& panel) {
  constexpr Index kNarrow = panels::kWidestFactored;
  if (panel.width <= kNarrow) return panels::factor(panel);
  const Panel left = panel.columns(0, (panel.width + kNarrow) / (2 * kNarrow) * kNarrow);
  factor_panel(left);
  for (Index first = left.width; first < panel.width; first += LdlPlan::kWidestUpdate) {
    const Index count = std::min(LdlPlan::kWidestUpdate, panel.width - first);
    subtract_product(left, first, count, relative_places_.data(), panel.columns(first, count));
  }
  factor_panel(panel.columns(left.width, panel.width - left.width));
}

Pivots SupernodalLdl::factor(View values, View shifts, Index most_negative) {
  plan_->load(values, shifts, Span(values_));
  return factor_in_place(most_negative);
}

Pivots SupernodalLdl::factor_in_place(Index most_negative) {
  Pivots pivots = plan_->short_columns().factor(values_.data(), most_negative);
  for (Index s = 0; s < shape_.count() && pivots.are_within(most_negative); ++s) {
    apply_updates(s);
    const Panel own = panel(s);
    if (own.width > panels::kWidestFactored)
      std::iota(relative_places_.begin(), relative_places_.begin() + own.height, 0);
    factor_panel(own);
    for (Index j = 0; j < own.width; ++j) pivots.add(own.pivot(j));
  }
  return pivots;
}

void SupernodalLdl::solve(Span b) {
  double* x = permuted_.data();
  for (std::size_t k = 0; k < permuted_.size(); ++k) x[k] = b[shape_.order[k]];
  plan_->short_columns().solve_forward(values_.data(), shape_.rows.data(), x);
  for (Index s = 0; s < shape_.count(); ++s)
    panels::solve_forward(panel(s), plan_->rows(s).data(), x, gathered_.data());
  for (Index s = shape_.count() - 1; s >= 0; --s)
    panels::solve_backward(panel(s), plan_->rows(s).data(), x, gathered_.data());
  plan_->short_columns().solve_backward(values_.data(), shape_.rows.data(), x);
  for (std::size_t k = 0; k < permuted_.size(); ++k) b[shape_.order[k]] = x[k];
}

}  // namespace cordon
