#include "ampl/nl_model.hpp"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <stdexcept>

#include "ampl/nl_text.hpp"

// These define lower-case macros, such as n_var and objval, that refer to a variable named asl.
#include <asl_pfgh.h>
#include <getstub.h>

namespace cordon::ampl {
namespace {

static_assert(std::is_same_v<real, double>);
static_assert(std::numeric_limits<fint>::digits >= 31);

// The library does not write to the arrays that it evaluates at, though its types allow it to.
double* writable(const double* x) { return const_cast<double*>(x); }

std::string unsupported_parts(const ASL* asl) {
  if (const int integers = nbv + niv + nlvbi + nlvci + nlvoi; integers > 0) {
    return "the model has " + std::to_string(integers) +
           " integer or binary variable(s), and Cordon solves continuous problems only; to solve the "
           "relaxation, drop the integrality (in AMPL: option relax_integrality 1)";
  }
  if (n_cc > 0) return "the model has complementarity constraints, which Cordon does not take";
  return n_lcon > 0 ? "the model has logical constraints, which Cordon does not take" : "";
}

// Reads all that follows the header, and closes the file. False if the library cannot make sense of it.
bool read_body(ASL* asl, FILE* file, const std::string& path) {
  std::string lines;
  if (binary_nl == 0) {
    lines = read_filled_lines(file);
    std::fclose(file);
    if (const std::string damage = find_damage(lines, {n_var, n_con, n_obj}); !damage.empty())
      throw std::runtime_error("cannot read " + path + ": it " + damage);
    file = fmemopen(lines.data(), lines.size(), "r");
  }
  return file != nullptr && pfgh_read(file, ASL_return_read_err | ASL_findgroups) == ASL_readerr_none;
}

}  // namespace

void NlModel::Free::operator()(ASL* library) const { ASL_free(&library); }

NlModel::NlModel(const std::string& path) : library_(ASL_alloc(ASL_read_pfgh)) {
  ASL* asl = library_.get();
  return_nofile = 1;
  FILE* file = jac0dim(const_cast<char*>(path.c_str()), static_cast<fint>(path.size()));
  if (file == nullptr) {
    const std::string name = path.ends_with(".nl") ? path : path + ".nl";
    throw std::runtime_error("cannot open " + name + ": " + std::strerror(errno));
  }
  unsupported_ = unsupported_parts(asl);
  if (!unsupported_.empty()) {
    std::fclose(file);
    return;
  }
  for (Reals* array : {&start, &lower, &upper, &gradient_}) array->resize(n_var);
  for (Reals* array : {&row_lower, &row_upper, &row_constants_, &row_values_}) array->resize(n_con);
  objective_weights_.resize(n_obj + 1);
  // The reader takes a file that ends between two sections for a whole one. What it has not read stays NaN.
  std::ranges::fill(lower, NAN);
  std::ranges::fill(row_lower, NAN);
  X0 = start.data();
  LUv = lower.data();
  Uvx = upper.data();
  LUrhs = row_lower.data();
  Urhsx = row_upper.data();
  if (!read_body(asl, file, path) || !is_whole())
    throw std::runtime_error("cannot read " + path +
                             ": it is damaged, or needs a function that is not loaded");
  if (n_obj > 0 && objtype[0] != 0) sense = -1;
  nonlinear_row_count = nlc;
  read_patterns();
  move_constants_to_limits();
}

bool NlModel::is_whole() const {
  ASL* asl = library_.get();
  const auto count_entries = [](const auto* lists, int list_count) {
    std::int64_t count = 0;
    for (int i = 0; i < list_count; ++i) {
      for (auto entry = lists[i]; entry != nullptr; entry = entry->next) ++count;
    }
    return count;
  };
  const auto is_unread = [](double limit) { return std::isnan(limit); };
  return std::ranges::none_of(lower, is_unread) && std::ranges::none_of(row_lower, is_unread) &&
         count_entries(Cgrad, n_con) >= nzc && count_entries(Ograd, n_obj) >= nzo;
}

void NlModel::read_patterns() {
  ASL* asl = library_.get();
  for (int i = 0; i < n_con; ++i) {
    for (cgrad* entry = Cgrad[i]; entry != nullptr; entry = entry->next) {
      entry->goff = static_cast<int>(jacobian_pattern.size());  // where jacval is to put it
      jacobian_pattern.add(i, entry->varno);
      linear_coefficients.push_back(entry->coef);
    }
  }
  jacobian_values_.resize(linear_coefficients.size());
  constexpr int kUpperTriangle = 1;
  sphsetup(-1, n_obj > 0, n_con > 0, kUpperTriangle);
  for (int j = 0; j < n_var; ++j) {
    for (fint k = sputinfo->hcolstarts[j]; k < sputinfo->hcolstarts[j + 1]; ++k) {
      hessian_pattern.add(sputinfo->hrownos[k], j);
    }
  }
}

// The body of a linear row may hold a constant, which is its value at zero.
void NlModel::move_constants_to_limits() {
  ASL* asl = library_.get();
  Reals origin(n_var);
  fint error = 0;
  n_conjac[0] = nlc;  // the first row that conval evaluates
  if (nlc < n_con) conval(origin.data(), &row_constants_[nlc], &error);
  n_conjac[0] = 0;
  for (int i = nlc; i < n_con; ++i) {
    row_lower[i] -= row_constants_[i];
    row_upper[i] -= row_constants_[i];
  }
}

long NlModel::library_date() { return ASLdate_ASL; }
int NlModel::objective_count() const { return library_->i.n_obj_; }

void NlModel::require_supported() const {
  if (!unsupported_.empty()) throw std::runtime_error(unsupported_);
}

bool NlModel::objective(const double* x, double* value) {
  ASL* asl = library_.get();
  fint error = 0;
  *value = n_obj > 0 ? sense * objval(0, writable(x), &error) : 0;
  return error == 0;
}

bool NlModel::gradient(const double* x, double* out) {
  ASL* asl = library_.get();
  fint error = 0;
  if (n_obj > 0) objgrd(0, writable(x), gradient_.data(), &error);
  std::ranges::transform(gradient_, out, [&](double slope) { return sense * slope; });
  return error == 0;
}

bool NlModel::rows(const double* x, std::span<double> out) {
  ASL* asl = library_.get();
  fint error = 0;
  if (n_con > 0) conval(writable(x), row_values_.data(), &error);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = row_values_[i] - row_constants_[i];
  return error == 0;
}

bool NlModel::jacobian(const double* x, std::span<double> out) {
  ASL* asl = library_.get();
  fint error = 0;
  if (n_con > 0) jacval(writable(x), jacobian_values_.data(), &error);
  std::copy_n(jacobian_values_.begin(), out.size(), out.begin());
  return error == 0;
}

// sphes takes no x. It works on what the evaluation of the first derivatives leaves behind.
bool NlModel::hessian(const double* x, double objective_weight, std::span<const double> multipliers,
                      double* out) {
  ASL* asl = library_.get();
  if (!gradient(x, gradient_.data()) || !jacobian(x, {})) return false;
  std::ranges::fill(row_values_, 0);
  std::ranges::copy(multipliers, row_values_.begin());
  objective_weights_.front() = sense * objective_weight;
  sphes(out, -1, n_obj > 0 ? objective_weights_.data() : nullptr, n_con > 0 ? row_values_.data() : nullptr);
  return true;
}

bool NlModel::write_solution(const std::string& message, int code, Reals x, Reals duals) {
  constexpr int kWriteFileAndPrintNothing = 1 | 8;
  ASL* asl = library_.get();
  Option_Info settings{};
  settings.wantsol = kWriteFileAndPrintNothing;
  solve_result_num = code;
  return write_solf_ASL(asl, message.c_str(), x.empty() ? nullptr : x.data(),
                        duals.empty() ? nullptr : duals.data(), &settings, nullptr) == 0;
}

}  // namespace cordon::ampl
