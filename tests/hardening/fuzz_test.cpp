// Random texts for the options, and random arrays for the patterns.
#include "hardening/trials.hpp"

namespace cordon::test {
namespace {

std::string value_of(const cordon_options* options, const std::string& name) {
  std::array<char, 64> value{};
  must(cordon_options_get(options, name.c_str(), value.size(), value.data()));
  return value.data();
}

// Each option with each of its choices, or with its default and the ends of its range.
std::vector<std::pair<std::string, std::string>> valid_settings() {
  std::vector<std::pair<std::string, std::string>> settings;
  for (Index k = 0; k < cordon_option_count(); ++k) {
    const char* name = "";
    const char* initial = "";
    const char* range = "";
    must(cordon_option_describe(k, &name, nullptr, &initial, &range, nullptr));
    std::istringstream words(std::string(initial) + " " + range);
    for (std::string word; words >> word;) {
      if (word != "to") settings.emplace_back(name, word.substr(0, word.find(',')));
    }
  }
  return settings;
}

std::string retyped(std::string words, Dice& dice) {
  constexpr std::array kBlanks{"", " ", "   ", "\t", "\r\n", " \n"};
  for (char& letter : words) {
    if (dice.below(2) == 0) letter = static_cast<char>(std::toupper(letter));
  }
  return dice.one_of(kBlanks) + words + dice.one_of(kBlanks);
}

TEST(OptionText, ReadsTheSameInAnyLetterCaseAndWithBlanksAround) {
  Dice dice(1);
  for (const auto& [name, value] : valid_settings()) {
    for (Index round = 0; round < rounds(4); ++round) {
      const OwnedOptions options = options_of({{retyped(name, dice), retyped(value, dice)}});
      EXPECT_EQ(value_of(options.get(), name), value) << name;
    }
  }
}

std::string mangled(std::string words, Dice& dice) {
  constexpr std::array kPieces{"-",  "+",  ".",     ",",      "e",   "d",   "0x", "9",  "_",           " ",
                               "%n", "%s", "1e999", "1e-999", "nan", "inf", "\"", "\\", "\xEF\xBB\xBF"};
  for (Index edits = dice.below(3); edits > 0; --edits) {
    const Index place = dice.below(std::ssize(words) + 1);
    const Index kind = dice.below(8);
    if (kind < 4) words.insert(place, dice.one_of(kPieces));
    if (kind == 4) words.insert(place, dice.below(3000), static_cast<char>(1 + dice.below(255)));
    if (kind == 5) words.insert(place, 1, static_cast<char>(1 + dice.below(255)));
    if (kind > 5) words.erase(place, 1 + dice.below(4));
  }
  return words;
}

TEST(OptionText, IsRefusedWithNothingChangedOrReadsBackAsItself) {
  const auto settings = valid_settings();
  const OwnedOptions options = options_of({});
  Dice dice(2);
  Index accepted = 0;
  for (Index round = 0; round < rounds(5000); ++round) {
    const auto& [name, value] = dice.one_of(settings);
    const std::string before = value_of(options.get(), name);
    const std::string typed_name = dice.below(4) == 0 ? mangled(name, dice) : name;
    const std::string typed = mangled(dice.below(4) == 0 ? dice.one_of(settings).second : value, dice);
    if (const int code = cordon_options_set(options.get(), typed_name.c_str(), typed.c_str()); code != 0) {
      EXPECT_ERROR(code, CORDON_ERROR_OPTION, typed_name == name ? name : "");
      EXPECT_EQ(value_of(options.get(), name), before);
      continue;
    }
    ++accepted;
    const std::string read = value_of(options.get(), name);
    EXPECT_EQ(value_of(options_of({{name, read}}).get(), name), read);
    EXPECT_EQ(read.find("nan"), std::string::npos) << name << " = " << typed;
  }
  EXPECT_GT(accepted, 1000);
}

// Whatever the parser lets through, the methods must bear. Each option is tried at both ends of its range.
TEST(OptionValues, AtTheEndsOfTheirRangesLeaveAUsableOrUntouchedX) {
  const auto choices = choices_of_options();
  auto settings = valid_settings();
  std::erase_if(settings, [&](const auto& setting) {
    return choices.contains(setting.first) || setting.first == "print_log" ||
           setting.first == "max_evaluations";
  });
  const auto trial = [&](PosedProblem& posed, cordon_options* options, Dice& dice) {
    std::string changes;
    for (int k = 0; k < 12; ++k) {
      const auto& [name, value] = dice.one_of(settings);
      must(cordon_options_set(options, name.c_str(), value.c_str()));
      changes.append(" ").append(name).append("=").append(value);
    }
    const Answer answer = solve(posed, options);
    EXPECT_NE(answer.status, CORDON_ERROR_INTERNAL) << answer.why() << changes;
    EXPECT_TRUE(answer.status < 0 ? answer.x == posed.planted.start
                                  : posed.planted.is_inside_bounds(answer.x))
        << changes;
  };
  for (const Entry& entry : all_methods_and_choices())
    for_each_trial(entry, {.automatic = 60, .method = 6, .choice = 2, .evaluations = 100}, trial);
}

// A sparse pattern as the ABI takes it. Its arrays have just the lengths that the layout promises.
struct RandomPattern {
  RandomPattern(Index m, Index n, Dice& dice)
      : m(m), n(n), format(CORDON_COORDINATE + dice.below(3)), base(dice.below(2)), count(dice.below(7)) {
    rows = format == CORDON_CSR ? starts(m, dice) : indices(m, dice);
    cols = format == CORDON_CSC ? starts(n, dice) : indices(n, dice);
    constexpr Index kMost = std::numeric_limits<Index>::max();
    const std::array<Index, 10> wrong{-1, 0, 1, m, n, n + 1, count + 1, Index{1} << 32U, kMost, -kMost - 1};
    Indices& victim = dice.below(2) == 0 ? rows : cols;
    if (!victim.empty() && dice.below(2) == 0) victim[dice.below(std::ssize(victim))] = dice.one_of(wrong);
  }

  Indices indices(Index limit, Dice& dice) const {
    Indices drawn(count);
    for (Index& index : drawn) index = base + dice.below(limit);
    return drawn;
  }

  Indices starts(Index lines, Dice& dice) const {
    Indices drawn(lines + 1);
    for (Index& start : drawn) start = base + dice.below(count + 1);
    std::ranges::sort(drawn);
    drawn.front() = base;
    drawn.back() = base + count;
    return drawn;
  }

  // The line of the k-th entry, from 0, or -1 if the array is not valid.
  Index line_of(Index k, const Indices& array, bool is_compressed, Index lines) const {
    if (is_compressed) return std::ranges::upper_bound(array, k + base) - array.begin() - 1;
    return array[k] >= base && array[k] < lines + base ? array[k] - base : -1;
  }

  // The dense matrix, by rows, in which the k-th entry is 2^k. Empty if the pattern is not valid.
  Vector dense() const {
    const Indices& compressed = format == CORDON_CSR ? rows : cols;
    if (format != CORDON_COORDINATE && !(std::ranges::is_sorted(compressed) && compressed.front() == base &&
                                         compressed.back() == base + count))
      return {};
    Vector matrix(m * n);
    for (int k = 0; k < count; ++k) {
      const Index i = line_of(k, rows, format == CORDON_CSR, m);
      const Index j = line_of(k, cols, format == CORDON_CSC, n);
      if (i < 0 || j < 0) return {};
      matrix[i * n + j] += std::ldexp(1, k);
    }
    return matrix;
  }

  int layout() const { return static_cast<int>(format + base * CORDON_ONE_BASED); }

  Index m, n, format, base, count;
  Indices rows, cols;
};

int powers_of_two(Index /*n*/, const double* /*x*/, Index count, double* values, void* /*user*/) {
  for (int k = 0; k < count; ++k) values[k] = std::ldexp(1, k);
  return CORDON_OK;
}

// The derivative check tells whether the library read the matrix that was meant.
void expect_derivatives_agree(const Client& client, Index n) {
  cordon_result* report = nullptr;
  must(cordon_check_derivatives(client.handle(), Vector(n, 0.5).data(), 1e-4, &report));
  EXPECT_EQ(real_of(report, "suspects"), 0);
  cordon_result_destroy(report);
}

Client::Array product_with(const Vector& matrix) {
  return [&matrix](View x, Span out) {
    for (std::size_t i = 0; i < out.size(); ++i)
      out[i] = dot(View(matrix).subspan(i * x.size(), x.size()), x);
  };
}

TEST(Patterns, OfJacobiansAreRefusedOrReadAsMeant) {
  Dice dice(3);
  for (Index round = 0; round < rounds(1000); ++round) {
    const Index m = 1 + dice.below(3);
    const RandomPattern p(m, 1 + dice.below(3), dice);
    const Vector matrix = p.dense();
    const int expected = matrix.empty() ? CORDON_ERROR_ARGUMENT : 0;
    Client client(p.n);
    client.residuals(m, product_with(matrix)).constraints(Vector(m), Vector(m), product_with(matrix));
    for (const auto set : {cordon_problem_set_residual_jacobian, cordon_problem_set_constraint_jacobian})
      ASSERT_EQ(
          set(client.handle(), p.layout(), p.count, p.rows.data(), p.cols.data(), powers_of_two, nullptr),
          expected);
    ASSERT_EQ(cordon_problem_set_linear_constraints(client.handle(), m, Vector(m).data(), nullptr, p.layout(),
                                                    p.count, p.rows.data(), p.cols.data(),
                                                    Vector(p.count, 1).data()),
              expected);
    if (matrix.empty()) continue;
    expect_derivatives_agree(client, p.n);
    const Answer answer = client.solve(Vector(p.n, 1), {{"algebra", round % 2 == 0 ? "dense" : "sparse"}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << round << ": " << answer.why();
  }
}

// Fills in the other triangle. Empty if an entry is given on both sides.
Vector mirrored(Vector matrix, Index n) {
  for (Index k = 0; k < std::ssize(matrix); ++k) {
    if (k / n >= k % n) continue;
    double& other = matrix[k % n * n + k / n];
    if (matrix[k] != 0 && other != 0) return {};
    other = matrix[k] += other;
  }
  return matrix;
}

TEST(Patterns, OfHessiansAreRefusedOrReadAsMeant) {
  Dice dice(4);
  for (Index round = 0; round < rounds(1000); ++round) {
    const Index n = 1 + dice.below(4);
    const RandomPattern p(n, n, dice);
    const Vector matrix = mirrored(p.dense(), n);
    Client client(n);
    const auto set = [&](auto setter, const Client& to, auto callback) {
      EXPECT_EQ(setter(to.handle(), p.layout(), p.count, p.rows.data(), p.cols.data(), callback, nullptr),
                matrix.empty() ? CORDON_ERROR_ARGUMENT : 0);
    };
    set(cordon_problem_set_residual_hessian, Client(n), nullptr);
    set(cordon_problem_set_lagrangian_hessian, Client(n), nullptr);
    set(cordon_problem_set_hessian, client, powers_of_two);
    if (matrix.empty()) continue;
    client.gradient(product_with(matrix)).objective([&](View x) {
      Vector product(n);
      product_with(matrix)(x, product);
      return dot(x, product) / 2;
    });
    expect_derivatives_agree(client.bounds(Vector(n, -1), Vector(n, 1)), n);
    const Answer answer = client.solve(Vector(n, 0.5), {{"algebra", round % 2 == 0 ? "dense" : "sparse"}});
    EXPECT_EQ(answer.status, CORDON_CONVERGED) << round << ": " << answer.why();
  }
}

}  // namespace
}  // namespace cordon::test
