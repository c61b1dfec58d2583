#include "calibration/phase_order.hpp"

#include "monte_carlo/plan.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

// Ratios of rs: between the densities at which the order is looked at, and to which a change of the
// order is then narrowed down.
constexpr double looking_ratio = 1.01, finest_ratio = 1 + 1e-9;

// Where `holds` stops being true, if it is true at the lowest rs and false at the highest.
template <class Test> Range narrowed(Range bracket, Test holds) {
    while (bracket.highest > finest_ratio * bracket.lowest) {
        const double middle = std::sqrt(bracket.lowest * bracket.highest);
        (holds(middle) ? bracket.lowest : bracket.highest) = middle;
    }
    return bracket;
}

// The range, cut wherever the list of phases that `choose` gives changes.
template <class Choose> std::vector<PhaseOrder::Region> cut_where(Range range, Choose choose) {
    std::vector<PhaseOrder::Region> regions{{{range.lowest, range.lowest}, choose(range.lowest)}};
    for (const double rs : geometric_edges(range.lowest, range.highest, looking_ratio)) {
        const auto is_as_before = [&](double at) { return choose(at) == regions.back().possible; };
        while (!is_as_before(rs)) {
            const double change = narrowed({regions.back().rs.highest, rs}, is_as_before).highest;
            regions.back().rs.highest = change;
            regions.push_back({{change, change}, choose(change)});
        }
        regions.back().rs.highest = rs;
    }
    return regions;
}

bool allows(const PhaseOrder::Region& region, size_t phase) {
    return std::ranges::count(region.possible, phase) > 0;
}

} // namespace

CalibratedPhase::CalibratedPhase(In radii, In energies, Correction its_correction)
    : range{radii.front(), radii.back()}, correction(std::move(its_correction)),
      theory_(tabulate(radii.size(), [=](size_t i) { return std::log(radii[i]); }),
              tabulate(radii.size(), [=](size_t i) { return radii[i] * energies[i]; })) {}

Uncertain CalibratedPhase::energy_at(double rs) const {
    if (!range.holds(rs)) return {INFINITY, 0, 0};
    Uncertain energy = correction.at(rs, 0);
    energy.value += theory_(std::log(rs)) / rs;
    return energy;
}

// The population and the projection time raise both energies, so the larger allowance covers the
// gap. What the cells' size leaves has either sign, and so counts as a standard error does.
Uncertain PhaseOrder::Comparison::gap(size_t a, size_t b) const {
    return {energies[a].value - energies[b].value,
            std::hypot(energies[a].standard_error, energies[b].standard_error,
                       size_remainder * scale / standard_errors),
            std::max(energies[a].allowance, energies[b].allowance)};
}

PhaseOrder::Comparison PhaseOrder::at(double rs) const {
    Comparison here{phases[0].correction.scale(rs), {}, {}};
    for (const CalibratedPhase& phase : phases) here.energies.push_back(phase.energy_at(rs));
    for (size_t a = 0; a < phases.size(); ++a) {
        bool is_beaten = false;
        for (size_t b = 0; b < phases.size(); ++b)
            is_beaten |= here.gap(a, b).value > here.gap(a, b).error();
        if (!is_beaten) here.possible.push_back(a);
    }
    std::ranges::stable_sort(here.possible, {}, [&](size_t a) { return here.energies[a].value; });
    return here;
}

std::vector<PhaseOrder::Region> PhaseOrder::regions() const {
    return cut_where(range, [&](double rs) {
        std::vector<size_t> possible = at(rs).possible;
        std::ranges::sort(possible);
        return possible;
    });
}

std::vector<PhaseOrder::Boundary> PhaseOrder::boundaries() const {
    // 1. A phase that is lowest for a stretch within the range, but never beyond doubt, gets no
    // boundaries of its own. It only shows among the possible phases.
    const std::vector<Region> doubts = regions();
    std::vector<Region> stretches =
        cut_where(range, [&](double rs) { return std::vector{at(rs).possible[0]}; });
    std::erase_if(stretches, [&](const Region& stretch) {
        const auto is_sure = [&](const Region& region) {
            return region.possible == stretch.possible && stretch.rs.holds(region.rs.lowest);
        };
        return stretch.rs.lowest > range.lowest && stretch.rs.highest < range.highest &&
               std::ranges::none_of(doubts, is_sure);
    });

    std::vector<Boundary> found;
    for (size_t n = 1; n < stretches.size(); ++n) {
        const size_t before = stretches[n - 1].possible[0], after = stretches[n].possible[0];
        if (before == after) continue;
        // 2. The two energies cross between their stretches.
        const double rs =
            narrowed({stretches[n - 1].rs.highest / finest_ratio, stretches[n].rs.lowest},
                     [&](double radius) { return at(radius).gap(before, after).value < 0; })
                .highest;

        // 3. The interval reaches out from each stretch, for as long as its phase stays possible.
        Range interval{stretches[n].rs.lowest, stretches[n - 1].rs.highest};
        for (size_t r = doubts.size(); r-- > 0;)
            if (allows(doubts[r], after) && doubts[r].rs.holds(interval.lowest))
                interval.lowest = r > 0 ? doubts[r].rs.lowest : 0;
        for (size_t r = 0; r < doubts.size(); ++r)
            if (allows(doubts[r], before) && doubts[r].rs.holds(interval.highest))
                interval.highest = r + 1 < doubts.size() ? doubts[r].rs.highest : INFINITY;
        found.push_back(
            {before, after, rs, {std::min(interval.lowest, rs), std::max(interval.highest, rs)}});
    }
    return found;
}

} // namespace jellium
