// The ways in which a kernel fails, and the text of its messages.
#pragma once

#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <string_view>

namespace jellium {

// In the manner of printf.
template <class... Values> std::string formatted(const char* message, Values... values) {
    char text[600];
    std::snprintf(text, sizeof text, message, values...);
    return text;
}

// A solve that ended short of its tolerance. The message says what to try.
struct NotConverged : std::runtime_error {
    explicit NotConverged(const std::string& message, double last_residual = NAN)
        : std::runtime_error(message), residual(last_residual) {}
    double residual;
};

// The kinds of failure that a caller may want to tell from the rest. Each becomes the Python
// exception of its name.
struct NoCrystal : NotConverged {
    using NotConverged::NotConverged;
};
struct FarOutsideRange : std::invalid_argument {
    using std::invalid_argument::invalid_argument;
};

// Why a result is doubtful. A program asks for the `kind`, and never reads the `text`.
struct Warning {
    std::string_view kind;
    std::string text;
};

// For an iteration that stopped short.
inline NotConverged stalled(const char* equation, double residual) {
    return NotConverged(formatted("%s did not converge (residual %.1e); it may have no solution "
                                  "here. Try a weaker coupling, a larger rtol or a finer grid",
                                  equation, std::abs(residual)),
                        residual);
}

// Refuses an input.
template <class... Values> [[noreturn]] void refuse(const char* message, Values... values) {
    throw std::invalid_argument(formatted(message, values...));
}

} // namespace jellium
