#include "guide/jastrow_factor.hpp"

#include "curves/fourier.hpp"
#include "guide/tables.hpp"
#include "support/failure.hpp"
#include "support/parallel.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// A u that lacks a pair's own cusp gets it within this distance, and by a change of at most this
// size. At low density a larger one would dig a well in the core, where two particles could bind.
constexpr double longest_cusp = 0.5, deepest_cusp = 2;

// The optimum's own table is in units of 1/k_F.
Split split_jastrow(const Cell& cell, const CurveTable& u) {
    const IdealGas& gas = cell.gas.ideal;
    const double radius = gas.radius();
    const auto in_r = [&](In r) {
        return u(tabulate(r.size(), [=](size_t i) { return r[i] * radius; }));
    };
    const auto in_k = [&](In k) {
        Field phi =
            jastrow_transform(u, tabulate(k.size(), [=](size_t j) { return k[j] / radius; }), gas);
        for (double& value : phi) value /= std::pow(radius, gas.space.dimension);
        return phi;
    };
    return {cell.lattice, cell.cutoff, cell.wavenumbers, in_k, in_r};
}

// Kato's slope keeps the local energy finite where two particles meet.
Function with_cusp(const Cell& cell, const Function& u, bool exchange_hole) {
    constexpr double h = 1e-4;
    const double contact = 2 * cell.gas.rs * cell.gas.v.contact;
    const double kato = -contact / (double(cell.dimension) + (exchange_hole ? 1 : -1));
    const double lacking = kato - (value_at(u, h) - value_at(u, -h)) / (2 * h);
    const double range = std::min(longest_cusp, deepest_cusp / std::abs(lacking));
    const Function cusp =
        tapered(cell, [=](double r) { return -lacking * range * std::exp(-r / range); });
    return [=](In r) {
        Field values = u(r);
        add_multiple(values, 1, cusp(r));
        return values;
    };
}

Guide optimal_jastrow(const Cell& cell, const Curves& optimum, const Tabulator& tabulator,
                      size_t threads) {
    Guide guide;
    if (optimum.empty()) return guide;
    // One u serves all pairs, or each pair of spins has its own. Two equal spins share theirs.
    const bool by_spin = std::ranges::count(optimum, spin_pairs[1], &Curve::spin) > 0;
    const size_t count = !by_spin ? 1 : cell.gas.ideal.zeta == 0 ? 2 : 3;
    std::vector<std::optional<Split>> splits(count);
    parallel_for(count, threads, [&](size_t n) {
        const Curve& u = find(optimum, quantities::u, by_spin ? spin_pairs[n] : "");
        splits[n] = split_jastrow(cell, *u.table);
    });

    for (const PairKind kind : pair_kinds) {
        const Split& split = *splits[kind % count];
        const bool exchange_hole = cell.gas.fermions() && kind != between_species;
        tabulator.set_jastrow(guide, kind, with_cusp(cell, split.near_part, exchange_hole));
        add_multiple(WaveTable::row_in(guide, cell, kind), 1 / (2 * cell.lattice.volume),
                     split.remainder);
    }
    return guide;
}

// It changes the speed of the long waves.
GuideParameter term_in_one_over_k(const Cell& cell) {
    GuideParameter term{.name = "u in 1/k", .shape = {}, .scale = 5};
    const double fermi = cell.gas.ideal.radius();
    for (const PairKind kind : pair_kinds)
        std::ranges::transform(
            cell.wavenumbers, WaveTable::row_in(term.shape, cell, kind).begin(),
            [&](double k) { return std::exp(-square(k / fermi)) / (2 * cell.lattice.volume * k); });
    return term;
}

} // namespace

Guide long_range_part(const Guide& guide) {
    return {{{WaveTable::name, copied(guide[WaveTable::name])}}};
}

Factor jastrow_factor(const Cell& cell, const Curves& optimum, size_t threads, In widths) {
    const Tabulator tabulator(cell);
    Factor factor{.fixed = optimal_jastrow(cell, optimum, tabulator, threads)};
    for (const PairSet& set : pair_sets(cell))
        for (const double width : widths) {
            const Function gaussian =
                tapered(cell, [=](double r) { return std::exp(-square(r / width)); });
            Guide shape;
            for (const PairKind kind : set.kinds) tabulator.set_jastrow(shape, kind, gaussian);
            factor.parameters.push_back(
                {.name = formatted("u of %s pairs, width %g", set.name.c_str(), width),
                 .shape = std::move(shape)});
        }
    factor.parameters.push_back(term_in_one_over_k(cell));
    return factor;
}

} // namespace jellium
