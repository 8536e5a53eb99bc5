#pragma once

#include "ampl/nl_segments.hpp"
#include "nlp/sparse_model.hpp"

namespace cordon::ampl {

// An .nl file in the form that the ASL can safely read, and the names that lie beside it.
struct NlFile {
  // `given` may leave out ".nl". Throws std::runtime_error if the file is missing or damaged.
  explicit NlFile(const std::string& given);

  // Reading and evaluating a formula both recurse.
  std::size_t stack_bytes() const;

  std::string path;
  std::string stub;  // the same without ".nl"
  std::string header;
  std::string segments;
  std::string unsupported;  // as the header says; the segments are then not surveyed
  NlSurvey survey;
  nlp::Names names;
};

}  // namespace cordon::ampl
