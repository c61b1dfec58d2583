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
        potential[j] = measure * counted[j] * optimum.delta_S / 2;
        return measure * square(k[j] * optimum.rho_phi) * optimum.S / (4 * rho);
    });
    return {kinetic, sum(n, [&](size_t j) { return potential[j]; })};
}

// dE = (1/2) int_k dv (S - 1), by the trapezoid rule in ln k.
FormFactorError::FormFactorError(const Gas& gas) {
    if (!gas.screening.form_factor) return;
    constexpr double margin = 2;
    constexpr size_t run = 5; // of samples, over which S hardly changes
    const FormFactor& f = *gas.screening.form_factor;
    const Space space = gas.ideal.space;
    const double step = std::log(f.samples.k[1] / f.samples.k[0]);
    double potential = 0;
    for (size_t i = run / 2; i + run / 2 < f.samples.k.size(); i += run) {
        const double k = f.samples.k[i] / gas.kf, bare = gas.v.e2 * space.coulomb(k);
        const double shape = f.at_sample(i), weight = run * step * k * space.k_shell(k) * bare / 2;
        const Gaskell model(k, gas.ideal.structure(k), gas.ideal.density * bare * shape);
        double uncertainty = 0;
        for (size_t j = i - run / 2; j <= i + run / 2; ++j) uncertainty += f.uncertainty(j) / run;
        absolute += margin * weight * uncertainty * (1 - model.ideal - model.delta_S);
        potential -= weight * shape * model.delta_S;
    }
    relative =
        potential > 0 ? absolute / (potential / 2) : 0; // the energy is at least half of that
    absolute *= gas.rydbergs();
}

} // namespace jellium
