#include "jastrow/trial_curves.hpp"

#include "curves/pair.hpp"
#include "curves/structure.hpp"

namespace jellium {
namespace {

// (sum + sign difference) / 2, which tends to 1 for parallel spins and to 0 for antiparallel.
LazyTable resolved(const Gas& gas, const LazyTable& sum, const LazyTable& difference, double sign) {
    return LazyTable([=] {
        const auto S = [&](In k) {
            const Field a = (*sum)(k), b = (*difference)(k);
            return tabulate(k.size(), [&](size_t j) { return (a[j] + sign * b[j]) / 2; });
        };
        return structure_table(gas, S, sum->x.back(), 1, (1 + sign) / 2);
    });
}

} // namespace

Curves trial_curves(const TrialState& of, const TrialFunctions& trials) {
    const Grid& grid = of.tables->grid;
    const IdealGas& ideal = of.gas.ideal;
    // The sum channel is the total S, and the difference channel that of the spin density.
    const auto channel = [&](size_t index, double power) {
        return sampled_structure(of.gas, grid, row(of.solution.S, index, grid.points), power);
    };
    // Only the HNC keeps g positive.
    const CurveForm form{{}, 0, of.closure == Closure::hnc, trials[0].roughness.breaks};
    const auto hole_of = [&](size_t pair) {
        return near_samples(ideal, grid.r, row(of.solution.g, pair, grid.points), form.breaks);
    };

    const LazyTable S = channel(0, trials[0].tail.coulomb != 0 ? 2 : 1);
    RadialSamples mean = hole_of(0);
    if (trials.size() == 2) {
        const Field unlike = hole_of(1).f;
        for (size_t i = 0; i < unlike.size(); ++i) mean.f[i] = (mean.f[i] + unlike[i]) / 2;
    }
    const LazyTable g(
        [=, hole = std::move(mean)] { return sampled_pair(ideal, hole, *S, 1, form); });
    Curves curves{{&quantities::g, g}, {&quantities::S, S}};
    if (trials.size() == 1) {
        curves.push_back({&quantities::u, trials[0].table()});
        return curves;
    }

    const LazyTable difference = channel(1, 1);
    for (const size_t pair : {0, 1}) {
        const bool parallel = pair == 0;
        const LazyTable own_S = resolved(of.gas, S, difference, parallel ? 1 : -1);
        CurveForm own_form = form;
        own_form.power = parallel ? 2 : 0; // the Pauli hole
        const LazyTable own_g(
            [=, hole = hole_of(pair)] { return sampled_pair(ideal, hole, *own_S, 2, own_form); });
        curves.push_back({&quantities::g, own_g, relative_spins[pair]});
        curves.push_back({&quantities::S, own_S, relative_spins[pair]});
        curves.push_back({&quantities::u, trials[pair].table(), relative_spins[pair]});
    }
    return curves;
}

} // namespace jellium
