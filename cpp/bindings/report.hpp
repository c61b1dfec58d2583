// What the bindings of the theories share: the names of their choices, and their report.
#pragma once

#include "bindings/arrays.hpp"
#include "control/driver.hpp"

namespace jellium {

inline constexpr std::array functional_names{"ca", "sc", "jackson-feenberg"};
inline constexpr std::array denominator_names{"hartree-fock", "bare"};

// A Grid as Python holds it.
struct SharedGrid {
    std::shared_ptr<const Grid> grid;
};

// The keywords of a State.
py::dict to_dict(const Report& report);

// Runs `solve` with the GIL released.
template <class Solve> py::dict reported(Solve solve) {
    const Report report = [&] {
        const Unlocked unlocked;
        return solve();
    }();
    return to_dict(report);
}

} // namespace jellium
