#include "periodic/finite_size.hpp"

#include "rings_and_exchange/lindhard.hpp"
#include "support/logarithm.hpp"

namespace jellium {
namespace {

Rule lacking_waves(const Gas& gas, const Lattice& lattice) {
    // The integrand is faded out past k_F, over about the step between the G. So the sum hardly
    // feels the fade, or the kink at 2 k_F. A large cell has room for a gentler fade.
    constexpr double narrowest = 0.9, widest = 1.3, least_middle = 3.5;
    const double side =
        std::min(std::pow(lattice.volume, 1.0 / lattice.space.dimension), 2 * lattice.radius);
    const double step = 2 * pi / side;
    const double width = std::clamp(1 / least_middle, narrowest * step, widest * step);
    return lattice.integral_less_sum(std::max(1.0, least_middle * width), width, gas.ideal.kinks());
}

} // namespace

double shell_correction(const Gas& gas, const Lattice& lattice, const Counts& counts,
                        std::optional<Vector> twist) {
    if (!gas.fermions()) return 0;
    double in_cell = 0, of_species = 0;
    for (size_t s = 0; s < counts.size(); ++s) {
        if (s == 0 || counts[s] != counts[s - 1]) {
            const FermiSea sea(lattice, counts[s]);
            of_species =
                twist ? sea.kinetic_energy(lattice.wave_at(*twist)) : sea.mean_kinetic_energy();
        }
        in_cell += of_species / double(total(counts));
    }
    return Gas(gas.rs, ideal_gas_with(gas.ideal, counts)).kinetic_energy() -
           gas.rydbergs() * in_cell;
}

double long_wave_correction(const Gas& gas, const Lattice& lattice, const CurveTable& S) {
    constexpr double frequency_step = 0.25;
    const Rule rule = lacking_waves(gas, lattice);
    const Field structure = S(rule.nodes);
    double energy = 0;
    for (size_t j = 0; j < rule.size(); ++j) {
        const double k = rule.nodes[j], ideal = gas.ideal.structure(k);
        const double V = k * k / 2 * (1 / square(structure[j]) - 1 / square(ideal));
        const Rule omega = response_frequencies(gas.ideal, k, k * k / std::min(structure[j], ideal),
                                                frequency_step);
        const Field chi = ideal_response(gas.ideal, k, omega.nodes);
        // The term of first order falls slowly with omega, but its integral is V S_I / 2.
        const double rings =
            sum(chi.size(), [&](size_t w) { return omega.weights[w] * log_remainder(V * chi[w]); });
        energy += rule.weights[j] * (rings / (2 * pi) + V * ideal / 2);
    }
    return gas.rydbergs() * energy / gas.ideal.density;
}

double long_wave_potential(const Gas& gas, const Lattice& lattice, const CurveTable& S) {
    const Rule rule = lacking_waves(gas, lattice);
    const Field v = gas.v(rule.nodes), structure = S(rule.nodes);
    return gas.rydbergs() / 2 *
           sum(rule.size(), [&](size_t j) { return rule.weights[j] * v[j] * structure[j]; });
}

} // namespace jellium
