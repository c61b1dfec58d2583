#include "monte_carlo/twists.hpp"

#include "support/parallel.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// They give the ideal gas's means to a five-hundredth of its scatter between twists.
constexpr size_t twists_for_means = 2048;

} // namespace

Twists::Twists(const Cell& cell, std::optional<Vector> only, const Function& structure,
               const Random& random, size_t threads)
    : cell_(cell), only_(only), points_(int(cell.dimension), random) {
    if (!only_) rings_.emplace(cell, structure);
    const size_t count = only_ ? 1 : twists_for_means;
    std::vector<Field> energies(count);
    gain_of_round_sea_ = parallel_sum(count, threads, [&](size_t t) {
        const Orbitals orbitals = cell_.orbitals((*this)[t]);
        energies[t] = energies_of(orbitals);
        return rings_ ? rings_->gain_of_round_sea(orbitals) / double(count) : 0;
    });
    for (const Field& at_twist : energies) add_multiple(means_, 1 / double(count), at_twist);
}

// A twist and its opposite have one energy, so half of the zone serves. If the cell's vectors are
// at right angles, the mirror images of one corner make up the zone.
Vector Twists::operator[](size_t index) const {
    if (only_) return *only_;
    const auto& [a, b, c] = cell_.lattice.vectors;
    const bool has_mirrors = dot(a, b) == 0 && dot(b, c) == 0 && dot(c, a) == 0;
    const Vector point = points_[index];
    return has_mirrors ? 0.5 * point : Vector{0.5 * point[0], point[1], point[2]};
}

Field Twists::energies_of(const Orbitals& orbitals) const {
    return {cell_.kinetic_energy(orbitals), cell_.exchange_energy(orbitals),
            rings_ ? (*rings_)(orbitals) : 0};
}

Field Twists::offsets(size_t index) const {
    Field energies = energies_of(cell_.orbitals((*this)[index]));
    add_multiple(energies, -1, means_);
    return energies;
}

} // namespace jellium
