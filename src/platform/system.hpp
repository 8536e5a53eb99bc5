// What differs from one operating system, or C library, to another.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace cordon {

// The floating-point traps of this thread, as flags of <cfenv>. Where they cannot be read, none is armed.
int armed_traps();
void arm_traps(int traps);
void disarm_traps(int traps);

// The machine's memory, or the process's limit if that is less.
double available_bytes();
// Whether the process could take this much more address space now.
bool can_map(std::size_t bytes);
// Asks for huge pages in as much of this memory as they fit. It is only advice.
void advise_huge_pages(void* first, std::size_t bytes);

// The whole text as a number, whatever the locale.
std::optional<double> parse_real(const std::string& text);

}  // namespace cordon
