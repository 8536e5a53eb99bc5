#include <array>

#include "boundary.hpp"
#include "solve/verdict.hpp"

namespace cordon::capi {
namespace {

// A fixed buffer, so that running out of memory can be reported too.
thread_local std::array<char, 2048> last_error{};

int keep(Fault fault, std::string_view function, std::string_view cause, std::string_view detail = "") {
  std::size_t used = 0;
  for (const std::string_view part : {function, std::string_view(": "), cause, detail}) {
    used += part.copy(last_error.data() + used, last_error.size() - 1 - used);
  }
  last_error[used] = '\0';
  return static_cast<int>(fault);
}

}  // namespace

int record_error(const char* function) noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return keep(error.fault(), function, error.what());
  } catch (const std::bad_alloc&) {
    return keep(Fault::memory, function, "out of memory");
  } catch (const std::length_error& error) {
    return keep(Fault::memory, function, "out of memory: ", error.what());
  } catch (const Interruption&) {
    return keep(Fault::callback, function, "a callback asked to stop");
  } catch (const std::exception& error) {
    return keep(Fault::internal, function, "internal error: ", error.what());
  } catch (...) {
    return keep(Fault::internal, function, "internal error");
  }
}

}  // namespace cordon::capi

const char* cordon_last_error() { return cordon::capi::last_error.data(); }

int cordon_report_error(const char* message) {
  return cordon::capi::keep(cordon::Fault::argument, "cordon", message != nullptr ? message : "");
}

const char* cordon_status_name(int status) { return cordon::status_name(status); }

const char* cordon_version() { return CORDON_VERSION; }
