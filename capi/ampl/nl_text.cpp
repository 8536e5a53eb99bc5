#include "ampl/nl_text.hpp"

#include <algorithm>
#include <cstdlib>
#include <sstream>
#include <vector>

namespace cordon::ampl {
namespace {

std::string find_missing_segment(char letter, const std::vector<bool>& is_seen) {
  const auto missing = std::ranges::find(is_seen, false);
  if (missing == is_seen.end()) return "";
  return std::string("lacks the segment ") + letter + std::to_string(missing - is_seen.begin());
}

}  // namespace

std::string read_filled_lines(std::FILE* file) {
  std::string lines;
  std::string line;
  for (int letter = 0; letter != EOF;) {
    line.clear();
    while ((letter = std::getc(file)) != EOF && letter != '\n' && letter != '\r')
      line.push_back(static_cast<char>(letter));
    if (line.find_first_not_of(" \t") != std::string::npos) lines.append(line).push_back('\n');
  }
  return lines;
}

// C and O segments give the rows and the objectives. J and G segments list variables, each with a
// coefficient.
std::string find_damage(const std::string& lines, NlSizes sizes) {
  std::vector<bool> rows(sizes.rows);
  std::vector<bool> objectives(sizes.objectives);
  std::istringstream text(lines);
  for (std::string head; std::getline(text, head);) {
    char* rest = nullptr;
    const long number = std::strtol(head.c_str() + 1, &rest, 10);
    std::vector<bool>& is_seen = head[0] == 'C' ? rows : objectives;
    if ((head[0] == 'C' || head[0] == 'O') && number >= 0 && number < std::ssize(is_seen))
      is_seen[number] = true;
    if (head[0] != 'J' && head[0] != 'G') continue;
    std::string entry;
    for (long left = std::strtol(rest, nullptr, 10); left > 0 && std::getline(text, entry); --left) {
      const long variable = std::strtol(entry.c_str(), nullptr, 10);
      if (variable >= 0 && variable < sizes.variables) continue;
      return "names variable " + std::to_string(variable) + " in the segment " + head[0] +
             std::to_string(number) + ", but has only " + std::to_string(sizes.variables);
    }
  }
  const std::string missing_row = find_missing_segment('C', rows);
  return missing_row.empty() ? find_missing_segment('O', objectives) : missing_row;
}

}  // namespace cordon::ampl
