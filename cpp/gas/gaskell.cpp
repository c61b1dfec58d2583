#include "gas/gaskell.hpp"

namespace jellium {

EnergyParts gaskell_energy(const Gas& gas, const Rule& rule, In counted) {
    const double rho = gas.ideal.density;
    const In k = rule.nodes;
    const size_t n = k.size();
    const Field v = gas.v(k);
    const Field ideal = gas.ideal.structure(k);
    Field potential(n);
    const double kinetic = sum(n, [&, rho](size_t j) {
        const Gaskell optimum(k[j], ideal[j], rho * v[j]);
        const double measure = rule.weights[j] * gas.ideal.space.k_shell(k[j]);
        potential[j] = measure * counted[j] * optimum.change / 2;
        return measure * square(k[j] * optimum.rho_phi) * optimum.S / (4 * rho);
    });
    return {kinetic, sum(n, [&](size_t j) { return potential[j]; })};
}

} // namespace jellium
