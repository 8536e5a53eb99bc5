// The text of an .nl file after its header. The ASL's reader refuses blank lines, and trusts what it reads: a
// missing segment or an index out of range would crash it.
#pragma once

#include <cstdio>
#include <string>

namespace cordon::ampl {

struct NlSizes {
  int variables;
  int rows;
  int objectives;
};

// The rest of the file, without blank lines and with every line ended.
std::string read_filled_lines(std::FILE* file);

// What is wrong with the segments, in words that follow "it"; empty if nothing is.
std::string find_damage(const std::string& lines, NlSizes sizes);

}  // namespace cordon::ampl
