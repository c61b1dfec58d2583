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

    // The roughness `of_all` is its own, together with that of any function for other pairs.
    Trial on(const GasTables& tables, const Roughness& of_all) const;
    // A user's is tabulated at once, since it may depend on variables that change later.
    LazyTable table() const;

    Function u; // which is never called at zero
    JastrowTail tail;
    std::optional<double> yukawa_b{}; // if it has that form, whose transform is known
    bool from_user = false;
    Roughness roughness{};
    // If u was given on a Grid with this step, these stand in for the function.
    Field samples{};
    double sample_step = 0;
    // Whether u' comes from u on the grid alone, if u has no kink. The energy is then a function of
    // those samples, as a gradient by them needs.
    bool slopes_from_samples = false;
    double noise = 0; // in Ry: what the noise in a user's table adds to the energy
};

} // namespace jellium
