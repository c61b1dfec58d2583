// What a walk measures.
#pragma once

#include <map>

#include "guide/local_energy.hpp"

namespace jellium {

struct Walker {
    Field positions;
    Evaluation guide;
    double energy;         // local, of the whole cell
    size_t rejections = 0; // of its moves, in a row
};

// A named vector of numbers for a configuration.
struct Observable {
    // Adds `weight` times the walker's numbers to the `sums`. It may have a workspace.
    using Measure = std::function<void(const Walker& walker, double weight, Out sums)>;
    // The variational average is over |Psi|^2. The mixed one is over Psi times the lowest state.
    enum class Average { variational, mixed };

    std::string name;
    Average average;
    size_t size = 1;
    // The least time between its samples, if one at every step would cost more than it tells.
    double spacing = 0;
    std::function<Measure()> make_measure; // each walk calls this once
};

// The local energy per particle, as "energy" and as "variational_energy".
std::vector<Observable> energy_observables(size_t particles);

// One walk's average of an observable.
struct Measured {
    Field values;
    Field noise; // of each value, as one sample: half the difference of the walk's two halves
};
using Measurements = std::map<std::string, Measured>;

} // namespace jellium
