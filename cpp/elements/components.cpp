#include "elements/components.hpp"

#include <stdexcept>

namespace jellium {

Components::Components(const IdealGas& of, bool by_spin) : gas(of) {
    if (!by_spin) {
        pairs = {{gas, 1, 1, 1}};
        return;
    }
    if (gas.nu != 2 || gas.contact == 0)
        throw std::invalid_argument("the gas must have both spins");
    const Sea &up = gas.seas.front(), &down = gas.seas.back();
    const IdealGas one_sea(1, 0, gas.space.dimension), no_hole(INFINITY, 0, gas.space.dimension);
    pairs = {{one_sea, up.k, up.fraction, 1},
             {no_hole, 1, std::sqrt(up.fraction * down.fraction), 2},
             {one_sea, down.k, down.fraction, 1}};
}

Block Components::ideal_structure(double k) const {
    const auto own = [k](const Pair& pair) { return pair.ideal.structure(k / pair.k); };
    return Block::diagonal(own(pairs.front()), pairs.size() > 1 ? own(pairs.back()) : 1);
}

Block Components::weights() const {
    std::array<double, 3> all{};
    for (size_t p = 0; p < pairs.size(); ++p) all[p] = pairs[p].weight;
    return Block::of_pairs(all);
}

} // namespace jellium
