#include "periodic/cell_rings.hpp"

#include "support/points.hpp"

namespace jellium {

// Past 2 k_F no two filled orbitals differ by G, so those rings are the same at every twist.
CellRings::CellRings(const Cell& cell, const Function& structure) : cell_(cell) {
    const IdealGas& gas = cell.gas.ideal;
    Field round_structure;
    for (const Vector G : cell.differences) {
        const double k = length(G);
        const double S = structure(Field{k})[0], ideal = gas.structure(k / gas.radius());
        places_.push_back(cell.place_of_difference(G));
        squares_.push_back(k * k), round_structure.push_back(ideal);
        V_.push_back(k * k / 2 * (1 / square(S) - 1 / square(ideal)));
    }
    zero_point_of_round_sea_ = zero_point_energy(round_structure);
}

Field CellRings::structure_of(const Orbitals& orbitals) const {
    const Field pairs = cell_.pairs_by_difference(orbitals);
    return tabulate(places_.size(),
                    [&](size_t j) { return 1 - pairs[places_[j]] / double(cell_.particles); });
}

double CellRings::zero_point_energy(In structure) const {
    double energy = 0;
    for (size_t j = 0; j < places_.size(); ++j) { // each stands for G and -G
        const double mode = squares_[j] / structure[j];
        energy += std::sqrt(std::max(mode * mode + 2 * squares_[j] * V_[j], 0.0)) - mode;
    }
    return energy / double(cell_.particles);
}

double CellRings::operator()(const Orbitals& orbitals) const {
    const Field structure = structure_of(orbitals);
    return zero_point_energy(structure) - dot(V_, structure) / double(cell_.particles);
}

double CellRings::gain_of_round_sea(const Orbitals& orbitals) const {
    return zero_point_of_round_sea_ - zero_point_energy(structure_of(orbitals));
}

} // namespace jellium
