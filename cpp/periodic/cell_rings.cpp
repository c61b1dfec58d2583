#include "periodic/cell_rings.hpp"

namespace jellium {

// Past 2 k_F no two filled orbitals differ by G, so those rings are the same at every twist.
CellRings::CellRings(const Cell& cell, const Function& structure) : cell_(cell) {
    const IdealGas& gas = cell.gas.ideal;
    for (const Vector G : cell.differences) {
        const double k = length(G);
        const double S = structure(Field{k})[0], ideal = gas.structure(k / gas.radius());
        places_.push_back(cell.place_of_difference(G));
        squares_.push_back(k * k);
        V_.push_back(k * k / 2 * (1 / square(S) - 1 / square(ideal)));
    }
}

double CellRings::operator()(const Orbitals& orbitals) const {
    const Field pairs = cell_.pairs_by_difference(orbitals);
    const auto N = double(cell_.particles);
    double energy = 0;
    for (size_t j = 0; j < places_.size(); ++j) { // each stands for G and -G
        const double S = 1 - pairs[places_[j]] / N, mode = squares_[j] / S;
        energy +=
            std::sqrt(std::max(mode * mode + 2 * squares_[j] * V_[j], 0.0)) - mode - V_[j] * S;
    }
    return energy / N;
}

} // namespace jellium
