#include "crystal/bravais.hpp"

#include "support/failure.hpp"

namespace jellium {

struct Bravais::Record {
    std::string name;
    int dimension;
    // The irreducible wedge is made of pyramids with their tips at q = 0. These are the corners of
    // their bases, in units of the reciprocal vectors.
    std::vector<std::vector<Vector>> bases;
    // The spins alternate as this wave does: by rows, between corners and centres, or by planes.
    Vector spin_wave;
};

const Bravais::Record& Bravais::record_of(const std::string& name, Space space) {
    constexpr Vector X{0, 0.5, 0.5}, W{0.25, 0.75, 0.5}, U{0.25, 0.625, 0.625},
        K{0.375, 0.75, 0.375}, L{0.5, 0.5, 0.5};
    static const Record records[] = {
        {"hexagonal", 2, {{{0.5, 0, 0}, {2.0 / 3, 1.0 / 3, 0}}}, {0, 0.5, 0}},
        {"square", 2, {{{0.5, 0, 0}, {0.5, 0.5, 0}}}, {0.5, 0.5, 0}},
        {"bcc", 3, {{{0, 0, 0.5}, {-0.5, 0.5, 0.5}, {0.25, 0.25, 0.25}}}, {0.5, 0.5, 0.5}},
        {"fcc", 3, {{X, W, U}, {L, W, U}, {L, W, K}}, X},
    };
    for (const Record& record : records)
        if (record.dimension == space.dimension && (name.empty() || name == record.name))
            return record;
    refuse("lattice must be %s in %d dimensions, not '%.60s'",
           space.plane() ? "hexagonal or square" : "bcc or fcc", space.dimension, name.c_str());
}

Bravais::Bravais(const std::string& its_name, Space space) : Bravais(record_of(its_name, space)) {}

Bravais::Bravais(const Record& record)
    : name(record.name),
      lattice(Lattice::shape_named(name, record.dimension), Space{record.dimension}.unit_ball()),
      record_(record), nearest_waves_(lattice.waves_within(3 * 2 * pi / spacing())) {
    // A symmetry takes the lattice's vectors to nearest neighbours, and keeps their angles.
    const size_t d = size_t(record.dimension);
    std::vector<Vector> neighbours;
    for (const Vector R : lattice.points_within(1.001 * spacing()))
        neighbours.insert(neighbours.end(), {R, -1.0 * R});
    const Basis duals = reciprocal(lattice.vectors);
    for (size_t choice = 0; double(choice) < std::pow(neighbours.size(), d); ++choice) {
        Tensor g{};
        for (size_t a = 0, left = choice; a < d; ++a, left /= neighbours.size())
            g = g + outer(neighbours[left % neighbours.size()], 1 / (2 * pi) * duals[a]);
        const Tensor change = rotated(unit_tensor(lattice.space), g) - unit_tensor(lattice.space);
        if (contracted(change, change) < 1e-12) symmetries.push_back(g);
    }
}

// Within a pyramid, q = x^2 (A + u (B - A) + u v (C - B)).
std::vector<WeightedWave> Bravais::zone_rule(size_t order) const {
    const bool plane = lattice.space.plane();
    const Rule radial = clustered_rule(order + order / 2, 2), across = gauss_rule(order);
    const Rule third = plane ? Rule{{0.0}, {1.0}} : across;
    std::vector<WeightedWave> rule;
    for (const std::vector<Vector>& base : record_.bases) {
        const Vector A = base[0], B = base[1], C = plane ? B : base[2];
        const double size =
            double(symmetries.size()) * std::abs(determinant({A, B, plane ? Vector{0, 0, 1} : C}));
        for (size_t j = 0; j < across.size(); ++j)
            for (size_t l = 0; l < third.size(); ++l) {
                const double u = across.nodes[j], v = third.nodes[l];
                const Vector edge = lattice.wave_at(A + u * (B - A) + u * v * (C - B));
                const double area = size * across.weights[j] * third.weights[l] * (plane ? 1 : u);
                for (size_t i = 0; i < radial.size(); ++i) {
                    const double t = radial.nodes[i];
                    rule.push_back(
                        {t * edge, area * radial.weights[i] * lattice.space.area_power(t)});
                }
            }
    }
    return rule;
}

Vector Bravais::in_zone(Vector q) const {
    for (bool moved = true; std::exchange(moved, false);)
        for (const Vector G : nearest_waves_)
            if (const double overlap = dot(q, G) / dot(G, G); std::abs(overlap) > 0.5 + 1e-9)
                q = q - std::round(overlap) * G, moved = true;
    return q;
}

bool Bravais::has_spin_down(Vector site) const {
    return std::cos(dot(lattice.wave_at(record_.spin_wave), site)) < 0;
}

} // namespace jellium
