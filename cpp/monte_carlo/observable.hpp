// What a walk measures.
#pragma once

#include <map>

#include "guide/local_energy.hpp"

namespace jellium {

struct Walker {
    Field positions;
    Amplitude guide;
    LocalEnergy energy = {}; // of the whole cell, where it was last measured
    size_t rejections = 0;   // of its moves, in a row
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

// Each times its factor.
Measured combined(double first_factor, const Measured& first, double second_factor,
                  const Measured& second);

// A function of the positions, whose average over the ground state itself is wanted. A mixed
// average is off at first order in the guide's error, and a variational one by twice as much. So
// twice the mixed less the variational is off only at second order.
struct PureObservable {
    // The two that a walk must measure.
    std::array<Observable, 2> observables() const;
    // Puts that estimate in their place.
    void extrapolate(Measurements& measured, Vector twist) const;

    std::string name;
    size_t size = 1;
    std::function<Observable::Measure()> make_measure;
    // It may then take out of a walk's estimate what is known of that walk's twist.
    std::function<void(Measured&, Vector twist)> finish = {};
    double spacing = 0.08; // about the time in which the pairs forget their distances
};

// Per particle, as "potential_energy".
PureObservable potential_energy(size_t particles);

} // namespace jellium
