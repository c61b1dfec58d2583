#pragma once

#include <cstdio>
#include <stdexcept>
#include <string>

namespace jellium {

// An iteration that ended short of its tolerance.
struct NotConverged : std::runtime_error {
    NotConverged(const std::string& equation, double last_residual)
        : std::runtime_error(equation), residual(last_residual) {}
    double residual;
};

// Refuses an input, with a message in the manner of printf.
template <class... Values> [[noreturn]] void refuse(const char* message, Values... values) {
    char text[400];
    std::snprintf(text, sizeof text, message, values...);
    throw std::invalid_argument(text);
}

} // namespace jellium
