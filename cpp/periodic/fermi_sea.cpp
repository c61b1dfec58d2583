#include "periodic/fermi_sea.hpp"

#include <numeric>

namespace jellium {
namespace {

// Twists along each reciprocal vector, in a plane and in space, for the mean kinetic energy. Its
// distance from the infinite gas's is then good to a few parts in a thousand.
constexpr size_t twists_per_axis[] = {160, 36};

} // namespace

// A twist moves every wave by at most the zone's radius, and so the Fermi wavenumber too.
FermiSea::FermiSea(const Lattice& lattice, size_t count) : lattice_(lattice.reduced()) {
    const Space space = lattice.space;
    double zone = 0;
    for (const double y : {-0.5, 0.5})
        for (const double z : {-0.5, 0.5})
            zone = std::max(zone, length(lattice_.wave_at({0.5, y, space.dimension > 2 ? z : 0})));
    const double fermi =
        std::pow(space.dimension * double(count) / (lattice.volume * space.k_shell(1)),
                 1.0 / space.dimension);
    longest_wave_ = fermi + 1.001 * zone;

    std::vector<Vector> all{{}};
    for (const Vector G : lattice_.waves_within(fermi + 2.001 * zone))
        all.insert(all.end(), {G, -1.0 * G});
    for (const Vector G : all) (length(G) < fermi - 2.001 * zone ? deep_ : surface_).push_back(G);
    on_surface_ = count - deep_.size();
    for (const Vector G : deep_) deep_energy_ += dot(G, G);
}

Vector FermiSea::in_first_zone(Vector twist) const {
    Vector whole;
    for (size_t a = 0; a < whole.size(); ++a)
        whole[a] = std::round(dot(twist, lattice_.vectors[a]) / (2 * pi));
    return twist - lattice_.wave_at(whole);
}

Field FermiSea::surface_energies(Vector twist) const {
    return tabulate(surface_.size(),
                    [&](size_t i) { return dot(surface_[i] + twist, surface_[i] + twist); });
}

std::vector<Vector> FermiSea::lowest_waves(Vector twist) const {
    twist = in_first_zone(twist);
    const Field energies = surface_energies(twist);
    std::vector<size_t> order(surface_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::partial_sort(order, order.begin() + std::ptrdiff_t(on_surface_), {},
                              [&](size_t i) { return std::pair{energies[i], i}; });
    std::vector<Vector> waves;
    for (const Vector G : deep_) waves.push_back(G + twist);
    for (size_t n = 0; n < on_surface_; ++n) waves.push_back(surface_[order[n]] + twist);
    return waves;
}

bool FermiSea::is_open_shell(Vector twist) const {
    Field energies = surface_energies(in_first_zone(twist));
    std::ranges::sort(energies);
    return energies[on_surface_] - energies[on_surface_ - 1] <= 1e-9 * energies[on_surface_];
}

double FermiSea::kinetic_energy(Vector twist) const {
    twist = in_first_zone(twist);
    Field energies = surface_energies(twist);
    const auto last = energies.begin() + std::ptrdiff_t(on_surface_);
    std::ranges::nth_element(energies, last);
    const double deep =
        deep_energy_ + double(deep_.size()) * dot(twist, twist); // they come in pairs
    return std::accumulate(energies.begin(), last, deep);
}

// By the midpoint rule on half of the zone, since a twist and its opposite have one energy.
double FermiSea::mean_kinetic_energy() const {
    const size_t n = twists_per_axis[lattice_.space.dimension - 2];
    const size_t layers = lattice_.space.dimension > 2 ? n : 1;
    const auto place = [](size_t i, size_t count) {
        return (double(i) + 0.5) / double(count) - 0.5;
    };
    double sum = 0;
    for (size_t i = 0; i < n / 2; ++i)
        for (size_t j = 0; j < n; ++j)
            for (size_t l = 0; l < layers; ++l)
                sum +=
                    kinetic_energy(lattice_.wave_at({place(i, n), place(j, n), place(l, layers)}));
    return sum / double(n / 2 * n * layers);
}

} // namespace jellium
