#include "ampl/nl_model.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>

// These define lower-case macros, such as n_var and objval, that refer to a variable named asl.
#include <asl_pfgh.h>
#include <getstub.h>

namespace cordon::ampl {
namespace {

static_assert(std::is_same_v<real, double>);
static_assert(std::numeric_limits<fint>::digits >= 31);

// The library does not write to the arrays that it evaluates at, though its types allow it to.
double* writable(const double* x) { return const_cast<double*>(x); }

using nlp::Reals;

// The library keeps the names, and does not write to them. It writes the last suffix first, and Pyomo's APPSI
// expects that of the upper bounds there.
void declare_suffixes(ASL* asl) {
  const auto suffix = [](const char* name, int kind) {
    return SufDecl{const_cast<char*>(name), nullptr, kind | ASL_Sufkind_real, 0};
  };
  std::array suffixes{suffix("sos", ASL_Sufkind_var),
                      suffix("sosno", ASL_Sufkind_var),
                      suffix("scaling_factor", ASL_Sufkind_var),
                      suffix("scaling_factor", ASL_Sufkind_con),
                      suffix("scaling_factor", ASL_Sufkind_obj),
                      suffix("ipopt_zL_in", ASL_Sufkind_var),
                      suffix("ipopt_zU_in", ASL_Sufkind_var),
                      suffix("ipopt_zL_out", ASL_Sufkind_var),
                      suffix("ipopt_zU_out", ASL_Sufkind_var)};
  suf_declare(suffixes.data(), suffixes.size());
}

bool has_nonzero(const Reals& values) {
  return std::ranges::any_of(values, [](double value) { return value != 0; });
}

// Empty if the model gives no value. An entry without one gets `otherwise`.
Reals suffix_values(ASL* asl, const char* name, int kind, int count, double otherwise = 0) {
  const SufDesc* suffix = suf_get(name, kind);
  if (suffix->u.r == nullptr) return {};
  Reals values(suffix->u.r, suffix->u.r + count);
  if (!has_nonzero(values)) return {};
  std::ranges::replace(values, 0.0, otherwise);
  return values;
}

// The library reads a header only from a file that ends in ".nl", and only as it would write one itself.
// Empty if no such file can be made.
std::string write_temporary(const std::string& header) {
  const char* folder = getenv("TMPDIR");
  std::string path = std::string(folder != nullptr ? folder : P_tmpdir) + "/cordon-XXXXXX.nl";
  const int descriptor = mkstemps(path.data(), 3);
  if (descriptor < 0) return "";
  const bool is_written = write(descriptor, header.data(), header.size()) == std::ssize(header);
  if (close(descriptor) == 0 && is_written) return path;
  unlink(path.c_str());
  return "";
}

}  // namespace

void NlModel::Free::operator()(ASL* library) const { ASL_free(&library); }

NlModel::NlModel(NlFile file)
    : library_(ASL_alloc(ASL_read_pfgh)),
      solution_path_(file.stub + ".sol"),
      unsupported_(file.unsupported),
      row_constants_(std::move(file.survey.row_constants)) {
  ASL* asl = library_.get();
  names = std::move(file.names);
  declare_suffixes(asl);
  read_header(file);
  if (!unsupported_.empty()) return;
  read_segments(file);
  if (n_obj > 0 && objtype[0] != 0) sense = -1;
  nonlinear_row_count = file.survey.formula_rows;
  for (int i = 0; i < n_con; ++i) {
    row_lower[i] -= row_constants_[i];
    row_upper[i] -= row_constants_[i];
  }
  read_patterns();
  read_suffixes();
}

void NlModel::read_header(const NlFile& file) {
  ASL* asl = library_.get();
  return_nofile = 1;
  const std::string temporary = write_temporary(file.header);
  const std::string& path = temporary.empty() ? file.path : temporary;
  FILE* opened = jac0dim(const_cast<char*>(path.c_str()), static_cast<fint>(path.size()));
  if (!temporary.empty()) unlink(temporary.c_str());
  if (opened == nullptr)
    throw std::runtime_error("cannot read " + file.path + " without a folder for temporary files");
  std::fclose(opened);
}

void NlModel::read_segments(NlFile& file) {
  ASL* asl = library_.get();
  for (Reals* array : {&start, &lower, &upper, &gradient_}) array->resize(n_var);
  for (Reals* array : {&row_lower, &row_upper, &duals_, &row_values_}) array->resize(n_con);
  objective_weights_.resize(n_obj + 1);
  X0 = start.data();
  pi0 = duals_.data();
  LUv = lower.data();
  Uvx = upper.data();
  LUrhs = row_lower.data();
  Urhsx = row_upper.data();
  FILE* segments = fmemopen(file.segments.data(), file.segments.size(), "r");  // which the reader closes
  if (segments == nullptr || pfgh_read(segments, ASL_return_read_err | ASL_findgroups) != ASL_readerr_none)
    throw std::runtime_error("cannot read " + file.path +
                             ": it needs a function that is not loaded, or an operator that is not smooth");
}

// AMPL's dual is the rate at which the objective rises with a limit, and Cordon's multiplier that at which
// the minimum falls.
void NlModel::read_suffixes() {
  ASL* asl = library_.get();
  const auto of_variables = [&](const char* name, double otherwise = 0) {
    return suffix_values(asl, name, ASL_Sufkind_var, n_var, otherwise);
  };
  if (!of_variables("sos").empty() || !of_variables("sosno").empty())
    unsupported_ = "the model has special ordered sets (SOS), and Cordon solves continuous problems only";

  const Reals objective_factors = suffix_values(asl, "scaling_factor", ASL_Sufkind_obj, n_obj, 1);
  factors = {objective_factors.empty() ? 1 : objective_factors.front(), of_variables("scaling_factor", 1),
             suffix_values(asl, "scaling_factor", ASL_Sufkind_con, n_con, 1)};

  if (has_nonzero(duals_)) {
    for (const double dual : duals_) warm_start.rows.push_back(-sense * dual);
  }
  for (const Reals& duals : {of_variables("ipopt_zL_in"), of_variables("ipopt_zU_in")}) {
    warm_start.bounds.resize(std::max(warm_start.bounds.size(), duals.size()));
    for (std::size_t j = 0; j < duals.size(); ++j) warm_start.bounds[j] -= sense * duals[j];
  }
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

long NlModel::library_date() { return ASLdate_ASL; }
int NlModel::objective_count() const { return library_->i.n_obj_; }

void NlModel::require_supported() const {
  if (!unsupported_.empty()) throw std::runtime_error(unsupported_);
}

std::string NlModel::undefined_function() {
  ASL* asl = library_.get();
  Reals x = start;
  for (int j = 0; j < n_var; ++j) x[j] = std::clamp(x[j], lower[j], upper[j]);
  double value = 0;
  if (!objective(x.data(), &value) || !std::isfinite(value)) return "the objective";
  for (int i = 0; i < nonlinear_row_count; ++i) {
    fint error = 0;
    if (!std::isfinite(conival(i, x.data(), &error)) || error != 0) return "constraint " + std::to_string(i);
  }
  return "";
}

void NlModel::move_to(const double* x) {
  if (x_.size() == start.size() && std::memcmp(x_.data(), x, x_.size() * sizeof(double)) == 0) return;
  x_.assign(x, x + start.size());
  knows_objective_ = knows_rows_ = false;
}

bool NlModel::objective(const double* x, double* value) {
  ASL* asl = library_.get();
  move_to(x);
  fint error = 0;
  *value = n_obj > 0 ? sense * objval(0, writable(x), &error) : 0;
  return knows_objective_ = error == 0;
}

bool NlModel::gradient(const double* x, double* out) {
  ASL* asl = library_.get();
  move_to(x);
  if (double value = 0; !knows_objective_ && !objective(x, &value)) return false;
  fint error = 0;
  if (n_obj > 0) objgrd(0, writable(x), gradient_.data(), &error);
  std::ranges::transform(gradient_, out, [&](double slope) { return sense * slope; });
  return error == 0;
}

bool NlModel::rows(const double* x, std::span<double> out) {
  ASL* asl = library_.get();
  move_to(x);
  fint error = 0;
  if (n_con > 0) conval(writable(x), row_values_.data(), &error);
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = row_values_[i] - row_constants_[i];
  return knows_rows_ = error == 0;
}

bool NlModel::jacobian(const double* x, std::span<double> out) {
  ASL* asl = library_.get();
  move_to(x);
  if (!knows_rows_ && !rows(x, {})) return false;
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

bool NlModel::write_solution(const std::string& message, int code, const nlp::ModelPoint* point) {
  constexpr int kWriteFileAndPrintNothing = 1 | 8;
  ASL* asl = library_.get();
  Option_Info settings{};
  settings.wantsol = kWriteFileAndPrintNothing;
  solve_result_num = code;
  const auto write = [&](const double* x, const double* duals) {
    return write_solf_ASL(asl, message.c_str(), writable(x), writable(duals), &settings,
                          solution_path_.c_str()) == 0;
  };
  if (point == nullptr) return write(nullptr, nullptr);

  const auto dual_of = [&](double multiplier) { return multiplier != 0 ? -sense * multiplier : 0; };
  Reals duals(n_con);
  Reals lower_duals(n_var);
  Reals upper_duals(n_var);
  std::ranges::transform(point->multipliers.rows, duals.begin(), dual_of);
  for (int j = 0; j < n_var; ++j) {
    const double z = point->multipliers.bounds[j];
    (z * factors.objective > 0 ? upper_duals : lower_duals)[j] = dual_of(z);
  }
  suf_rput("ipopt_zL_out", ASL_Sufkind_var, lower_duals.data());
  suf_rput("ipopt_zU_out", ASL_Sufkind_var, upper_duals.data());
  return write(point->x.data(), duals.data());
}

}  // namespace cordon::ampl
