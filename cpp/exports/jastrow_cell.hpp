// A state's Jastrow factor in a periodic cell, fitted by functions of short range. Everything here
// is in bohr and in the QMC codes' convention, Psi = D exp(-Sum_{i<j} U), so U = u / 2.
#pragma once

#include "curves/curve.hpp"
#include "gas/gas.hpp"
#include "periodic/lattice.hpp"

namespace jellium {

// The pairs of particles that share a function.
struct PairFunction {
    std::string name; // "uu", "ud" or "dd"
    size_t spins;     // its place among the state's `spin_pairs`
    double cusp;      // U'(0)
    double share;     // how many such pairs there are, up to a factor
    Field coefficients = {};
};

// Functions of r that are polynomials on so many equal `intervals` of the cell's radius. The
// function 0 has unit slope at the origin, and carries the cusp. The others are free.
struct RadialBasis {
    size_t size, intervals;
    std::function<double(size_t function, double r)> at;
};

class JastrowCell {
  public:
    // `electrons` is a total, which is shared out by the gas's polarisation, or up and down.
    JastrowCell(const Gas& gas, Curves curves, const std::vector<size_t>& electrons,
                const std::vector<Vector>& shape, bool long_range);

    // With Kato's cusps in place of the state's own. dd is left out where it equals uu.
    std::vector<PairFunction> every_pair() const;
    // Only the pairs that the cell holds.
    std::vector<PairFunction> held_pairs() const;
    // The radius over the mean spacing, which says how much detail a function has.
    double detail() const { return lattice.radius * gas.kf * gas.ideal.scale; }

    // Sets `pairs` and `remainder`, by least squares on U's transform.
    void fit(std::vector<PairFunction> to_fit, const RadialBasis& basis);

    Gas gas;
    std::vector<std::string> warnings;
    size_t up = 0, down = 0;
    Lattice lattice;
    Waves waves = {}; // of the term in k, if there is one
    std::vector<PairFunction> pairs;
    Field remainder; // what the pairs leave of U's transform, on each shell of the term in k

  private:
    size_t share_out(const std::vector<size_t>& electrons);
    bool has_own_dd() const;
    std::vector<PairFunction> pairs_with(bool own_dd) const;
    Field transform_of(const PairFunction& pair, In k) const;
    Field root_weights(const Rule& shells) const;

    Curves curves_;
};

} // namespace jellium
