// Text as people type and save it.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace cordon::nlp {

std::string lower_case(std::string_view text);

// All of a file's bytes, or nothing, with the cause in errno.
std::optional<std::string> read_file(const std::string& path);

// The lines that are not blank, without a byte order mark, their endings, or blanks around them.
std::vector<std::string_view> filled_lines(std::string_view text);

// Blanks and equals signs part words, except inside quotes. So "a=1", "a = 1" and "a 1" read alike, as they
// do for AMPL's solvers. With `has_comments`, a # outside quotes ends the text.
std::vector<std::string> split_words(std::string_view text, bool has_comments = false);

}  // namespace cordon::nlp
