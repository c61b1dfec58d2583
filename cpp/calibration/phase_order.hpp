// Which phase of a gas is lowest at each density, as far as the errors can tell. See "The phases"
// in docs/calibration-theory.md.
#pragma once

#include "calibration/correction.hpp"
#include "interpolation/spline.hpp"

namespace jellium {

// One calibrated phase, over the densities at which its theory has a solution.
struct CalibratedPhase {
    // The theory's total `energies` are at the ascending `radii`.
    CalibratedPhase(In radii, In energies, Correction correction);

    // The total energy, which is infinite where there is no such phase.
    Uncertain energy_at(double rs) const;

    Range range;
    Correction correction;

  private:
    Spline theory_; // rs times the energy, against ln rs
};

struct PhaseOrder {
    // Of the correlation energy: the most that the sizes of two phases' cells leave in the gap
    // between them, at low density. `python bench/monte_carlo.py dilute_sizes` measures it.
    static constexpr double size_remainder = 4e-4;

    struct Comparison {
        // The energy of the phase a, less that of b.
        Uncertain gap(size_t a, size_t b) const;

        double scale; // the size of the first phase's correlation energy
        std::vector<Uncertain> energies;
        // The phases that no other is known to lie below, from the lowest.
        std::vector<size_t> possible;
    };
    Comparison at(double rs) const;

    // The densities over which the same phases are possible. Those are in the order of `phases`.
    struct Region {
        Range rs;
        std::vector<size_t> possible;
    };
    std::vector<Region> regions() const;

    // The energies of two phases cross at `rs`. The phase `after` is possible from the `interval`'s
    // lowest rs, and `before` up to its highest. An end that lies outside the range is 0 or
    // infinite.
    struct Boundary {
        size_t before, after;
        double rs;
        Range interval;
    };
    std::vector<Boundary> boundaries() const;

    Range range;
    std::vector<CalibratedPhase> phases; // the first exists over the whole range
};

} // namespace jellium
