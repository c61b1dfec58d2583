#include "monte_carlo/cell.hpp"

#include "numerics/points.hpp"

namespace jellium {
namespace {

// In a plane and in space: 112 and 194 pairs of G. "The cell" in docs/monte-carlo.md gives their
// error.
constexpr double usual_cutoff_steps[] = {8.5, 4.5};

Lattice cube_for(const Gas& gas, size_t particles) {
    const Space space = gas.ideal.space;
    return {Lattice::shape_named("cubic", space.dimension),
            double(particles) * space.shell(1) / space.dimension};
}

Field lengths_of(const std::vector<Vector>& waves) {
    return tabulate(waves.size(), [&](size_t j) { return length(waves[j]); });
}

} // namespace

Cell::Cell(const Gas& of, Counts its_counts, double cutoff_steps)
    : gas(of), counts(std::move(its_counts)), particles(total(counts)),
      dimension(size_t(gas.ideal.space.dimension)), lattice(cube_for(gas, particles)),
      side(2 * lattice.radius), step(2 * pi / side),
      cutoff(step * (cutoff_steps > 0 ? cutoff_steps : usual_cutoff_steps[dimension - 2])),
      waves(lattice.waves_within(cutoff)), wavenumbers(lengths_of(waves)),
      potential(lattice, cutoff, wavenumbers, [this](In k) { return interaction(k); }) {
    // 1. The background takes out the mean of the near part, and |rho_G|^2 counts each particle
    // too.
    const double N = double(particles);
    constant =
        -N *
        ((N - 1) * potential.near_integral / 2 + double(waves.size()) * mean(potential.remainder)) /
        lattice.volume;

    // 2. Each particle meets its own images: Madelung's term. This fade leaves 1e-10 of it.
    constexpr double width_in_steps = 1.6, middle_in_widths = 5;
    const double width = width_in_steps * step;
    const Rule images = lattice.integral_less_sum(middle_in_widths * width, width);
    constant -= N / 2 * dot(images.weights, interaction(images.nodes));

    if (!gas.fermions()) return;
    for (const size_t count : counts) seas_.emplace_back(lattice, count);
    double highest = 0;
    for (const Vector k : seas_[0].lowest_waves({})) highest = std::max(highest, length(k));
    const auto farthest = size_t(square(2 * highest / step + 2 * std::sqrt(dimension)));
    between_orbitals_ = interaction(tabulate(
        farthest + 1, [&](size_t n) { return step * std::sqrt(std::max<double>(double(n), 1)); }));
}

Field Cell::interaction(In k) const {
    const double e2 = 2 * gas.rs, per_radius = 1 / gas.ideal.radius();
    return tabulate(k.size(), [&](size_t j) {
        return e2 * lattice.space.coulomb(k[j]) * gas.v.shape(k[j] * per_radius);
    });
}

Orbitals Cell::orbitals(Vector twist) const {
    Orbitals all;
    for (size_t s = 0; s < seas_.size(); ++s)
        all.push_back(s > 0 && counts[s] == counts[s - 1]
                          ? all.back()
                          : seas_[s].lowest_waves(lattice.wave_at(twist)));
    return all;
}

bool Cell::has_open_shell(Vector twist) const {
    return std::ranges::any_of(
        seas_, [&](const FermiSea& sea) { return sea.is_open_shell(lattice.wave_at(twist)); });
}

double Cell::kinetic_energy(const Orbitals& orbitals) const {
    double energy = 0;
    for (const auto& species : orbitals)
        for (const Vector k : species) energy += dot(k, k);
    return energy / double(particles);
}

double Cell::exchange_energy(const Orbitals& orbitals) const {
    const double per_step2 = 1 / square(step);
    double energy = 0;
    for (const auto& k : orbitals)
        for (size_t m = 0; m < k.size(); ++m)
            for (size_t n = 0; n < m; ++n)
                energy -=
                    between_orbitals_[size_t(dot(k[m] - k[n], k[m] - k[n]) * per_step2 + 0.5)];
    return energy / (lattice.volume * double(particles));
}

} // namespace jellium
