#include "ampl/nl_file.hpp"

#include <cerrno>
#include <cstring>
#include <span>

#include "nlp/typed_text.hpp"

namespace cordon::ampl {
namespace {

constexpr std::string_view kExtension = ".nl";

std::string read_model(const std::string& given, std::string& path) {
  const bool has_extension = nlp::lower_case(given).ends_with(kExtension);
  for (const char* extension : {".nl", ".NL"}) {
    path = given + extension;
    if (std::optional<std::string> bytes = nlp::read_file(path)) return std::move(*bytes);
  }
  path = has_extension ? given : given + ".nl";
  if (std::optional<std::string> bytes = nlp::read_file(path)) return std::move(*bytes);
  throw std::runtime_error("cannot open " + path + ": " + std::strerror(errno));
}

std::string join(std::span<const std::string_view> lines) {
  std::string text;
  for (const std::string_view line : lines) text.append(line).push_back('\n');
  return text;
}

std::vector<std::string> read_names(const std::string& lower_path, const std::string& upper_path) {
  std::optional<std::string> text = nlp::read_file(lower_path);
  if (!text) text = nlp::read_file(upper_path);
  if (!text) return {};
  const std::vector<std::string_view> lines = nlp::filled_lines(*text);
  return {lines.begin(), lines.end()};
}

}  // namespace

NlFile::NlFile(const std::string& given) {
  const std::string bytes = read_model(given, path);
  stub = path.substr(0, path.size() - kExtension.size());
  const std::vector<std::string_view> lines = nlp::filled_lines(bytes);
  const auto header_lines = std::span(lines).first(std::min<std::size_t>(lines.size(), NlHeader::kLines));
  header = join(header_lines);
  try {
    const NlHeader counts(header, std::ssize(bytes));
    if (counts.encoding == NlScanner::Encoding::text) {
      segments = join(std::span(lines).subspan(NlHeader::kLines));
    } else if (const std::size_t end = bytes.find('\n', header_lines.back().data() - bytes.data());
               end != std::string::npos) {
      segments = bytes.substr(end + 1);
    }
    unsupported = counts.unsupported;
    if (unsupported.empty()) survey = survey_segments(counts, segments);
  } catch (const Damage& damage) {
    throw std::runtime_error("cannot read " + path + ": " + damage.what());
  }
  names = {read_names(stub + ".col", stub + ".COL"), read_names(stub + ".row", stub + ".ROW")};
}

std::size_t NlFile::stack_bytes() const {
  constexpr std::size_t kUsualStack = std::size_t{16} << 20U;
  constexpr std::size_t kBytesPerLevel = 1024;  // the reader takes about a quarter of this
  return kUsualStack + kBytesPerLevel * survey.depth;
}

}  // namespace cordon::ampl
