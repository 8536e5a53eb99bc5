#include "linalg/factors/dissection.hpp"

#include <numeric>

namespace cordon {
namespace {

class Dissection {
 public:
  explicit Dissection(const SparsePattern& lower)
      : lower_(lower), depths_(lower.cols, kUnassigned), levels_(lower.cols), visits_(lower.cols) {
    Indices origins;
    upper_ = transpose(lower, origins);
    // A vertex with this many neighbours, which minimum degree calls dense, would leave only three levels.
    const double most_neighbours = 10 * std::sqrt(static_cast<double>(lower.cols));
    for (Index v = 0; v < lower.cols; ++v) {
      if (static_cast<double>(lower.column(v).size() + upper_.column(v).size()) > most_neighbours)
        depths_[v] = 0;
    }
  }

  // Each round splits every part that is left, or else closes it.
  Indices stages() {
    Index depth = 1;
    for (bool has_split = true; has_split; ++depth) {
      has_split = false;
      const Index first_visit = visit_ + 1;
      for (Index v = 0; v < lower_.cols; ++v) {
        if (depths_[v] == kUnassigned && visits_[v] < first_visit)
          has_split = split_part_of(v, depth) || has_split;
      }
    }
    for (Index& entry : depths_) entry = entry == kInLeaf ? 0 : depth - 1 - entry;
    return depths_;
  }

 private:
  static constexpr Index kUnassigned = -1;
  static constexpr Index kInLeaf = -2;

  // Breadth first. Marks the vertices that border on the next level: those of one level are a separator.
  void search_from(Index root) {
    visits_[root] = ++visit_;
    levels_[root] = 0;
    part_.assign(1, root);
    borders_.clear();
    for (std::size_t k = 0; k < part_.size(); ++k) {
      const Index v = part_[k];
      bool borders = false;
      for (const SparsePattern* half : {&lower_, &std::as_const(upper_)}) {
        for (const Index w : half->column(v)) {
          if (depths_[w] != kUnassigned) continue;
          if (visits_[w] != visit_) {
            visits_[w] = visit_;
            levels_[w] = levels_[v] + 1;
            part_.push_back(w);
          }
          borders = borders || levels_[w] > levels_[v];
        }
      }
      borders_.push_back(borders);
    }
  }

  struct Cut {
    Index level = 0;
    double price = kInfinity;
  };

  // The level with the least ratio of its separator to the product of the sizes on both sides.
  Cut find_cut() const {
    Cut best;
    const auto size = static_cast<double>(part_.size());
    double separator = 0;
    for (std::size_t k = 0; k + 1 < part_.size(); ++k) {
      separator += borders_[k] ? 1 : 0;
      if (levels_[part_[k + 1]] == levels_[part_[k]]) continue;
      const double beyond = size - static_cast<double>(k + 1);
      const double price = separator / (beyond * (size - beyond - separator));
      if (price < best.price) best = {levels_[part_[k]], price};
      separator = 0;
    }
    return best;
  }

  bool split_part_of(Index vertex, Index depth) {
    constexpr std::size_t kLargestLeaf = 200;  // below which minimum degree is as good
    constexpr Index kDeepest = 40;             // which only lopsided cuts reach
    search_from(vertex);
    Cut cut;
    if (part_.size() > kLargestLeaf && depth <= kDeepest) {
      // A search from the far end of the last one has more levels, and narrower ones.
      Indices separator;
      for (int attempt = 0; attempt < 2; ++attempt) {
        search_from(part_.back());
        const Cut found = find_cut();
        if (!(found.price < cut.price)) continue;
        cut = found;
        separator.clear();
        for (std::size_t k = 0; k < part_.size(); ++k) {
          if (borders_[k] && levels_[part_[k]] == cut.level) separator.push_back(part_[k]);
        }
      }
      for (const Index v : separator) depths_[v] = depth;
    }
    if (cut.price < kInfinity) return true;
    for (const Index v : part_) depths_[v] = kInLeaf;
    return false;
  }

  const SparsePattern& lower_;
  SparsePattern upper_;
  Indices depths_;  // of the separator that holds each vertex
  Indices levels_;
  Indices visits_;  // the last search that reached each vertex
  Index visit_ = 0;
  Indices part_;  // in the order of the last search
  List<bool> borders_;
};

}  // namespace

Indices dissect(const SparsePattern& lower) { return Dissection(lower).stages(); }

}  // namespace cordon
