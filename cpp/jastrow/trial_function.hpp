// A given Jastrow function u(r), apart from any grid.
#pragma once

#include <optional>

#include "curves/curve.hpp"
#include "interpolation/roughness.hpp"
#include "jastrow/trial.hpp"

namespace jellium {

struct TrialFunction {
    // u = (a/r)(1 - exp(-b r)), and that plus c / (r^2 + d^2).
    static TrialFunction yukawa(double a, double b);
    static TrialFunction four_parameter(double a, double b, double c, double d);

    Trial on(const GasTables& tables) const;
    // A user's is tabulated at once, since it may depend on variables that change later.
    LazyTable table() const;

    Function u; // which is never called at zero
    JastrowTail tail;
    std::optional<double> yukawa_b{}; // if it has that form, whose transform is known
    bool from_user = false;
    Roughness roughness{};
    double noise = 0; // in Ry: what the noise in a user's table adds to the energy
};

} // namespace jellium
