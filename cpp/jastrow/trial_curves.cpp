#include "jastrow/trial_curves.hpp"

#include "curves/pair.hpp"
#include "curves/structure.hpp"

namespace jellium {
namespace {

// The sum channel is the total S, and the difference channel that of the spin density.
LazyTable channel(std::shared_ptr<const TrialState> of, size_t index, double power) {
    return LazyTable([=] {
        const Grid& grid = of->tables->grid;
        return sampled_structure(of->gas, grid, row(of->solution.S, index, grid.points), power);
    });
}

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

Curves trial_curves(std::shared_ptr<const TrialState> of, const TrialFunctions& trials) {
    const size_t n = of->tables->grid.points;
    // Only the HNC keeps g positive.
    const CurveForm form{{}, 0, of->closure == Closure::hnc, trials[0].roughness.breaks};
    const LazyTable S = channel(of, 0, trials[0].tail.coulomb != 0 ? 2 : 1);
    const LazyTable g([=] {
        const In first = In(of->solution.g).first(n), last = In(of->solution.g).last(n);
        const Field mean = tabulate(n, [=](size_t i) { return (first[i] + last[i]) / 2; });
        return sampled_pair(of->gas, of->tables->grid.r, mean, *S, 1, form);
    });
    Curves curves{{"g", {"r", g}}, {"S", {"k", S}}};
    if (trials.size() == 1) {
        curves.push_back({"u", {"r", trials[0].table()}});
        return curves;
    }

    const LazyTable difference = channel(of, 1, 1);
    for (const size_t pair : {0, 1}) {
        const bool parallel = pair == 0;
        const LazyTable own_S = resolved(of->gas, S, difference, parallel ? 1 : -1);
        CurveForm own_form = form;
        own_form.power = parallel ? 2 : 0; // the Pauli hole
        const LazyTable own_g([=] {
            return sampled_pair(of->gas, of->tables->grid.r, row(of->solution.g, pair, n), *own_S,
                                2, own_form);
        });
        const std::string spin = parallel ? "_parallel" : "_antiparallel";
        curves.push_back({"g" + spin, {"r", own_g}});
        curves.push_back({"S" + spin, {"k", own_S}});
        curves.push_back({"u" + spin, {"r", trials[pair].table()}});
    }
    return curves;
}

} // namespace jellium
