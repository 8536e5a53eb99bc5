// Pre- and postconditions. The sanitizer builds check them; other builds only compile them.
#pragma once

#include <stdexcept>

#ifdef CORDON_CHECK_CONTRACTS
#define CORDON_CONTRACT(kind, ...) \
  ((__VA_ARGS__) ? void() : throw std::logic_error(kind " in " __FILE__ " failed: " #__VA_ARGS__))
#else
#define CORDON_CONTRACT(kind, ...) void(sizeof(static_cast<bool>(__VA_ARGS__)))
#endif

#define CORDON_EXPECTS(...) CORDON_CONTRACT("a precondition", __VA_ARGS__)
#define CORDON_ENSURES(...) CORDON_CONTRACT("a postcondition", __VA_ARGS__)
