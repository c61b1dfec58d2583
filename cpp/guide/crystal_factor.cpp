#include "guide/crystal_factor.hpp"

#include "support/points.hpp"

namespace jellium {
namespace {

// In spacings: the nodes are between like sites that are this near.
constexpr double longest_bond = 1.8;

// B(q) for each wave of the cell.
using Springs = std::vector<Tensor>;

Field springs_between_sites(const Springs& springs, const Supercell& cell) {
    const size_t N = cell.sites.size(), d = size_t(cell.lattice.space.dimension);
    Field matrix(d * N * d * N, 0.0);
    for (size_t w = 0; w < cell.waves.size(); ++w) {
        const auto phase = [&](size_t i) { return dot(cell.waves[w], cell.sites[i]); };
        const Field cos = tabulate(N, [&](size_t i) { return std::cos(phase(i)); });
        const Field sin = tabulate(N, [&](size_t i) { return std::sin(phase(i)); });
        checkpoint(matrix.size());
        for (size_t from = 0; from < d * N; ++from)
            for (size_t b = 0; b < d; ++b) {
                const double B = springs[w][from / N][b] / double(N);
                const Out to = Out(matrix).subspan(from * d * N + b * N, N);
                add_multiple(to, B * cos[from % N], cos), add_multiple(to, B * sin[from % N], sin);
            }
    }
    return matrix;
}

Field bonds_of(const Phonons& phonons, const Supercell& cell, CrystalSpins spins) {
    const Bravais& bravais = phonons.bravais;
    const Frame frame(cell.lattice);
    const double variance = phonons.fluctuations.variance;
    Field bonds;
    for (const Vector R : bravais.lattice.points_within(longest_bond * bravais.spacing())) {
        if (spins == CrystalSpins::two && bravais.has_spin_down(R)) continue;
        for (size_t i = 0; i < cell.sites.size(); ++i)
            for (size_t j = 0; j < cell.sites.size(); ++j)
                if (i != j && length(frame.wrapped(cell.sites[i] - cell.sites[j] - R)) < 1e-6)
                    bonds.insert(bonds.end(),
                                 {double(i), double(j), R[0] / variance, R[1] / variance,
                                  R[2] / variance, dot(R, R) / variance});
    }
    return bonds;
}

// The five shapes of B, by their names. Each is about 1 / sigma^2 at its largest.
std::map<std::string, Springs> spring_shapes(const Phonons& phonons, const Supercell& cell) {
    const Bravais& bravais = phonons.bravais;
    const Tensor unit = unit_tensor(cell.lattice.space);
    const double stiffness = 1 / phonons.fluctuations.variance;
    const std::vector<Vector> neighbours = bravais.lattice.points_within(1.001 * bravais.spacing());
    std::map<std::string, Springs> shapes;
    for (const Vector q : cell.waves) {
        const Tensor omega = 0.25 * modes_at(bravais, phonons.forces, q).with(std::identity());
        Tensor along_bonds{};
        for (const Vector R : neighbours)
            along_bonds = along_bonds + stiffness * (1 - std::cos(dot(q, R))) /
                                            (double(neighbours.size()) * dot(R, R)) * outer(R, R);
        shapes["springs to the sites"].push_back(stiffness * unit);
        shapes["springs of the phonons"].push_back(omega);
        shapes["springs of the transverse phonons"].push_back(
            rotated(omega, unit - 1 / dot(q, q) * outer(q, q)));
        shapes["springs along the bonds"].push_back(along_bonds);
        shapes["springs between neighbours"].push_back(trace(along_bonds) * unit);
    }
    return shapes;
}

} // namespace

Factor crystal_factor(const Phonons& phonons, const Supercell& cell, CrystalSpins spins) {
    const Space space = cell.lattice.space;
    const size_t N = cell.sites.size();
    Factor factor;
    factor.fixed.sites =
        tabulate(size_t(space.dimension) * N, [&](size_t n) { return cell.sites[n % N][n / N]; });
    if (spins != CrystalSpins::none)
        factor.fixed.arrays[CrystalArrays::bonds] = bonds_of(phonons, cell, spins);

    const std::map<std::string, Springs> shapes = spring_shapes(phonons, cell);
    for (const auto& [name, springs] : shapes)
        factor.parameters.push_back(
            {.name = name,
             .shape = {.arrays = {{CrystalArrays::springs, springs_between_sites(springs, cell)}},
                       .sites = factor.fixed.sites},
             .scale = 0.5,
             .start = name == "springs to the sites" ? 0.5 : 0});

    // A wave whose spring had turned negative would carry the crystal away.
    factor.admits = [shapes, space](In values) {
        for (size_t w = 0; w < shapes.begin()->second.size(); ++w) {
            Tensor B{};
            size_t p = 0;
            for (const auto& [name, springs] : shapes) B = B + values[p++] * springs[w];
            if (!(Eigensystem(B, space).least() > 0)) return false;
        }
        return true;
    };
    return factor;
}

} // namespace jellium
