// Minimisation over a few parameters, which finds a true interior minimum or says there is none.
#pragma once

#include <optional>

#include "support/field.hpp"

namespace jellium {

// The parameters are scaled so that a change of 1 is large. Where the energy does not exist, it
// throws NotConverged or std::invalid_argument.
using EnergyOfParameters = std::function<double(In)>;

// The eigenvalues and the eigenvectors of the energy's Hessian.
struct Curvature {
    Field values;
    std::vector<Field> axes;
};

struct Minimum {
    Field parameters;
    bool found; // or else the energy is still falling there
    std::optional<Curvature> curvature = {};
};

// Downhill from zero, by Newton's method in a trust region. No parameter may pass its `farthest`.
Minimum search_minimum(const EnergyOfParameters& energy, In farthest);

// Newton's method from very near the minimum, which leaves flat directions alone. It keeps any
// curvature that the `start` has.
Minimum polish_minimum(const EnergyOfParameters& energy, Minimum start, double rtol);

} // namespace jellium
