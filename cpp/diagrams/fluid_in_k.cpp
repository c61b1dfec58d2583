#include "diagrams/fluid_in_k.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

// At large k, W is z(0) rho v(k), and its last term is g(0) rho v(k).
SmoothInK exchange_part(const ElementOptimum& optimum) {
    const Spectrum& spectrum = optimum.spectrum;
    const In psi_less_one = optimum.psi_less_one;
    const Field z_less_one = tabulate(
        psi_less_one.size(), [=](size_t i) { return psi_less_one[i] * (psi_less_one[i] + 2); });
    return {spectrum.gas, spectrum.tables->k, spectrum.tables->exchange_part.times(z_less_one),
            square(1 + psi_less_one[0]) * (1 - spectrum.gas.ideal.contact)};
}

} // namespace

FluidInK::FluidInK(const ElementOptimum& optimum)
    : gas(optimum.spectrum.gas), spectrum_(optimum.spectrum),
      exchange_part_(exchange_part(optimum)) {}

FluidInK::Values FluidInK::at(In k, With wanted) const {
    const size_t n = k.size();
    const Field rho_v = spectrum_.rho_v(k);
    OneComponent found = spectrum_.structure(k, rho_v);
    Values f{std::move(found.ideal), std::move(found.delta_S), {}};
    if (wanted == With::structure) return f;
    f.W = exchange_part_(k, rho_v);
    each(n, [&](size_t j) { f.W[j] -= square(k[j] / f.ideal[j]) * f.delta_S[j] / f.ideal[j]; });
    return f;
}

Field FluidInK::induced_less_exchange(In k) const {
    const Field rho_v = spectrum_.rho_v(k);
    Field total = spectrum_.induced(k, rho_v);
    add_multiple(total, 1, exchange_part_(k, rho_v));
    return total;
}

} // namespace jellium
