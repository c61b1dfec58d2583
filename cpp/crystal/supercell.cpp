#include "crystal/supercell.hpp"

#include <numeric>

#include "periodic/frame.hpp"
#include "support/failure.hpp"

namespace jellium {
namespace {

using Vectors = std::vector<Vector>;

// A user's vectors must be those of the crystal within this share, as when given to four digits.
constexpr double shape_tolerance = 5e-4;
// The search for a count that fits ends at this multiple of its start. Any shape would fit a large
// enough crystal within the tolerance, but its run would take hours.
constexpr size_t widest_search = 5;
// The long side of a rectangle that we choose is at most this times the short one.
constexpr double longest_rectangle = 1.2;

// The vectors of the crystal that have the lengths and the angles of the cell's. A set along the
// axes comes first, since a rectangular cell is faster.
std::optional<Vectors> fitted_in(const Bravais& bravais, const Vectors& shape, size_t particles,
                                 bool two_spins) {
    const Lattice wanted(shape, double(particles) * bravais.lattice.volume);
    const Basis axes = shortened(wanted.vectors);
    const size_t d = shape.size();
    std::vector<Vectors> choices(d);
    std::vector<size_t> shortest_first(d); // since a long axis has many candidates
    std::iota(shortest_first.begin(), shortest_first.end(), 0);
    std::ranges::sort(shortest_first, {}, [&](size_t a) { return length(axes[a]); });
    for (const size_t a : shortest_first) {
        const double side = length(axes[a]);
        for (const Vector R : bravais.lattice.points_within(side * (1 + shape_tolerance)))
            if (length(R) > side * (1 - shape_tolerance) &&
                !(two_spins && bravais.has_spin_down(R)))
                choices[a].insert(choices[a].end(), {R, -1.0 * R});
        if (choices[a].empty()) return {};
        std::ranges::stable_sort(choices[a], std::greater(), [=](Vector R) { return R[a]; });
    }
    Vectors chosen;
    const auto choose_next = [&](const auto& self) -> bool {
        const size_t a = chosen.size();
        if (a == d) return true;
        for (const Vector R : choices[a]) {
            bool fits = true;
            for (size_t b = 0; b < a; ++b)
                fits &= std::abs(dot(R, chosen[b]) - dot(axes[a], axes[b])) <
                        2 * shape_tolerance * length(R) * length(chosen[b]);
            chosen.push_back(R);
            if (fits && self(self)) return true;
            chosen.pop_back();
        }
        return false;
    };
    if (!choose_next(choose_next)) return {};
    const Basis found{chosen[0], chosen[1], d > 2 ? chosen[2] : Vector{0, 0, 1}};
    if (std::abs(std::abs(determinant(found)) - wanted.volume) > bravais.lattice.volume / 2)
        return {};
    return chosen;
}

// The shapes that we try if the user gives none: a square or a cube, rectangles that are nearly
// square, and then the skew cells.
std::vector<Vectors> usual_shapes(const Bravais& bravais, size_t particles) {
    const auto named = [&](const char* name) {
        return Lattice::shape_named(name, bravais.lattice.space.dimension);
    };
    if (!bravais.lattice.space.plane()) return {named("cubic"), named("fcc"), named("bcc")};
    std::vector<Vectors> shapes{named("square")};
    for (size_t columns = 1; columns < particles; ++columns) {
        const double height = std::sqrt(0.75) * double(particles) / square(double(columns));
        if (particles % columns == 0 && std::max(height, 1 / height) < longest_rectangle)
            shapes.push_back({{1, 0, 0}, {0, height, 0}});
    }
    shapes.push_back(named("hexagonal"));
    return shapes;
}

// One of each set of `points` that differ by a vector of the `period`, until there are `count`.
Vectors distinct_points(const Vectors& points, const Basis& period, size_t count) {
    const Basis duals = reciprocal(period);
    const auto is_period = [&](Vector apart) {
        return std::ranges::all_of(
            duals, [=](Vector dual) { return std::cos(dot(dual, apart)) > 1 - 1e-11; });
    };
    Vectors found{{}};
    for (size_t n = 0; found.size() < count; ++n) {
        const Vector point = (n % 2 ? -1.0 : 1.0) * points.at(n / 2);
        if (std::ranges::none_of(found, [&](Vector other) { return is_period(point - other); }))
            found.push_back(point);
    }
    return found;
}

} // namespace

Supercell Supercell::holding(const Bravais& bravais, std::optional<size_t> particles,
                             const std::optional<Vectors>& shape, bool two_spins) {
    if (shape) Lattice(*shape, 1).require_room_for_pairs();
    const auto fitted = [&](size_t count) -> std::optional<Vectors> {
        for (const Vectors& tried : shape ? std::vector(1, *shape) : usual_shapes(bravais, count))
            if (const auto vectors = fitted_in(bravais, tried, count, two_spins)) return vectors;
        return {};
    };
    if (const auto vectors = particles ? fitted(*particles) : std::nullopt)
        return {bravais, *vectors};

    // The next count that fits is the default, or else the advice.
    size_t count = particles.value_or(fewest_sites);
    const size_t most_sites = std::min(widest_search * std::max(count, fewest_sites), count + 500);
    while (count <= most_sites && !fitted(count)) ++count;
    const char* spins = two_spins ? " with its two spins" : "";
    if (count > most_sites)
        refuse("that cell cannot hold a whole %s crystal%s. Leave cell and electrons out, or give "
               "vectors of the crystal itself",
               bravais.name.c_str(), spins);
    if (particles)
        refuse(
            "%zu electrons make no whole %s crystal%s in %s cell. The next number that does is %zu",
            *particles, bravais.name.c_str(), spins, shape ? "that" : "a compact", count);
    return {bravais, *fitted(count)};
}

Supercell::Supercell(const Bravais& bravais, const Vectors& vectors)
    : lattice(vectors, std::abs(determinant({vectors[0], vectors[1],
                                             vectors.size() > 2 ? vectors[2] : Vector{0, 0, 1}}))) {
    const auto count = size_t(std::lround(lattice.volume / bravais.lattice.volume));
    double corner = 0;
    for (const Vector axis : vectors) corner += length(axis) / 2;
    sites = distinct_points(bravais.lattice.points_within(corner), lattice.vectors, count);
    waves = distinct_points(lattice.waves_within(pi / bravais.lattice.radius),
                            reciprocal(bravais.lattice.vectors), count);
    waves.erase(waves.begin());
}

LackingPhonons::LackingPhonons(const Phonons& phonons, const Supercell& cell)
    : energy(phonons.mean_frequency / 2), mean_square(phonons.mean_square) {
    const auto particles = double(cell.sites.size());
    for (const Vector q : cell.waves) {
        const Eigensystem modes = modes_at(phonons.bravais, phonons.forces, q);
        for (const double omega : std::span(modes.values).first(modes.count))
            energy -= omega / (2 * particles), mean_square -= 1 / (omega * particles);
    }
}

} // namespace jellium
