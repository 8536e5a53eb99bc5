// The host's locale and floating-point mode neither disturb a solve nor are disturbed by it.
#include <cfenv>
#include <clocale>
#include <locale>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

#include "hardening/trials.hpp"
#include "platform/system.hpp"

namespace cordon::test {
namespace {

// Every text with a number in it that the library writes, and the bits of every method's answer.
std::pair<std::vector<std::string>, Vector> transcript() {
  std::vector<std::string> lines;
  Vector bits;
  const auto keep = [](const char* line, void* user) {
    const std::string_view words = line;
    if (!words.ends_with("seconds.")) static_cast<std::vector<std::string>*>(user)->emplace_back(words);
  };
  for (const Entry& entry : all_methods()) {
    for_each_trial(entry, {.automatic = 8, .method = 1, .choice = 0, .evaluations = 20},
                   [&](PosedProblem& posed, cordon_options* options, Dice&) {
                     must(cordon_options_set(options, "FEASIBILITY_TOLERANCE", "1.5E-7"));
                     must(cordon_options_set(options, "MAX_ITERATIONS", "INFINITY"));
                     must(cordon_options_set_log(options, keep, &lines));
                     std::ranges::copy(bits_of(solve(posed, options)), std::back_inserter(bits));
                   });
  }
  const OwnedOptions options = options_of({{"tolerance", "1234.5"}});
  std::array<char, 32> value{};
  must(cordon_options_get(options.get(), "tolerance", value.size(), value.data()));
  lines.emplace_back(value.data());
  for (const char* refused : {"0,5", "-1234.5"}) {
    EXPECT_EQ(cordon_options_set(options.get(), "tolerance", refused), CORDON_ERROR_OPTION);
    lines.emplace_back(cordon_last_error());
  }
  return {lines, bits};
}

// For streams. Loading the built locale into them would leak in glibc's newlocale.
class DecimalComma : public std::numpunct<char> {
  char do_decimal_point() const override { return ','; }
  char do_thousands_sep() const override { return '.'; }
  std::string do_grouping() const override { return "\3"; }
};

TEST(Host, ALocaleWithADecimalCommaChangesNothing) {
  const auto [lines, bits] = transcript();
  setenv("LOCPATH", LOCALE_FOLDER, 1);
  std::locale::global(std::locale(std::locale::classic(), new DecimalComma));
  EXPECT_NE(std::setlocale(LC_ALL, "decimal_comma"), nullptr);
  EXPECT_EQ(std::to_string(0.5), "0,500000");
  const auto [turkish_lines, turkish_bits] = transcript();
  EXPECT_STREQ(std::setlocale(LC_ALL, nullptr), "decimal_comma");
  std::locale::global(std::locale::classic());
  EXPECT_EQ(turkish_lines, lines);
  EXPECT_TRUE(have_same_bits(turkish_bits, bits));
}

// The rounding direction, the traps, and the flushing of tiny numbers to zero.
std::array<int, 3> floating_point_mode() {
#ifdef __SSE2__
  return {std::fegetround(), armed_traps(), static_cast<int>(_mm_getcsr() & ~_MM_EXCEPT_MASK)};
#else
  return {std::fegetround(), armed_traps(), 0};
#endif
}

void expect_mode_is_kept(const std::function<void()>& set_mode) {
  const auto trial = [&](PosedProblem& posed, cordon_options* options, Dice& dice) {
    std::fenv_t usual;
    std::fegetenv(&usual);
    std::feclearexcept(FE_ALL_EXCEPT);
    set_mode();
    const auto mode = floating_point_mode();
    Index calls_left = 1 + dice.below(60);
    posed.after_call = [&](View x, Span) {
      // The callbacks of a loss, which get no x, run with the traps held.
      EXPECT_TRUE(floating_point_mode() == mode || (x.empty() && mode[1] != 0));
      return --calls_left == 0 ? static_cast<int>(dice.below(4)) : CORDON_OK;
    };
    const Answer answer = solve(posed, options);
    EXPECT_EQ(floating_point_mode(), mode);
    std::fesetenv(&usual);
    EXPECT_TRUE(is_truthful(posed, answer));
  };
  for (const Entry& entry : all_methods())
    for_each_trial(entry, {.automatic = 16, .method = 2, .choice = 0, .evaluations = 100}, trial);
}

TEST(Host, TheRoundingDirectionIsLeftAlone) {
  for (const int direction : {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO})
    expect_mode_is_kept([=] { std::fesetround(direction); });
}

// As a program that was built with gfortran's -ffpe-trap has them.
TEST(Host, TrapsAreNotSprungAndStayArmedForCallbacks) {
  expect_mode_is_kept([] { arm_traps(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW); });
}

#ifdef __SSE2__
// As a program that was linked with -ffast-math has it.
TEST(Host, FlushingToZeroIsLeftAlone) {
  constexpr unsigned kDenormalsAreZero = 0x40;
  expect_mode_is_kept([] { _mm_setcsr(_mm_getcsr() | _MM_FLUSH_ZERO_ON | kDenormalsAreZero); });
}
#endif

}  // namespace
}  // namespace cordon::test
