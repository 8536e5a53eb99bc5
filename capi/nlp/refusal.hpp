#pragma once

#include <stdexcept>
#include <string>

#include "cordon/cordon.h"

namespace cordon::nlp {

// Why a model or an option cannot be taken, with one of the errors of cordon.h.
struct Refusal : std::runtime_error {
  Refusal(int error, const std::string& cause) : std::runtime_error(cause), code(error) {}

  int code;
};

// Throws, with the library's message, if the code is that of an error.
inline int checked(int code) {
  if (code < 0) throw Refusal(code, cordon_last_error());
  return code;
}

}  // namespace cordon::nlp
