#include "calibration/next_runs.hpp"

#include "monte_carlo/plan.hpp"
#include "support/failure.hpp"
#include "support/points.hpp"

namespace jellium {
namespace {

constexpr size_t most_runs = 500;
// A calibration aims at this share of rtol. The rest covers the points between those that it tries,
// the theory's numerical error, and the difference between the theory's energy and the true one.
constexpr double rtol_aim = 0.95;
// The ratio between the densities that a calibration tries, and that a phase diagram does.
constexpr double calibration_ratio = 1.1, phases_ratio = 1.02;
// Runs often do better than was asked. So a long plan is made again after this share of it.
constexpr size_t short_plan = 8;
constexpr double first_round_share = 0.7;

// A phase diagram starts with runs of this error, since a rougher run would cost as much. Each
// round then asks for so many times less, wherever the phases are still not in order.
constexpr double roughest_error = 5e-3, tightening = 2.5;

// To three digits, which a table shows whole.
Field densities_in(Range range, double ratio) {
    Field radii = geometric_edges(range.lowest, range.highest, ratio);
    for (double& rs : Out(radii).subspan(1, radii.size() - 2)) {
        const double per_unit = std::pow(10, 2 - std::floor(std::log10(rs)));
        rs = std::clamp(std::round(rs * per_unit) / per_unit, range.lowest, range.highest);
    }
    return radii;
}

// Adds the run to the plan, and to the `correction` as if it had found just what is expected.
void imagine(const PlannedRun& run, Correction& correction, Plan& plan) {
    if (correction.runs.size() >= most_runs)
        refuse("that rtol would take more than %zu runs. Ask for a larger one, or a narrower range",
               most_runs);
    const double size = correction.scale(run.rs);
    const double allowance = allowance_share * run.error;
    correction.add({.rs = run.rs,
                    .zeta = run.zeta,
                    .correlation_energy = -size,
                    .theory = -size - correction.at(run.rs, run.zeta).value,
                    .standard_error = (run.error - allowance) / standard_errors,
                    .allowance = allowance});
    plan.runs.push_back(run);
}

// Two phases at one density whose order is open, with an error above some level.
struct OpenQuestion {
    double rs;
    size_t less_known; // of the two phases
    double urgency;    // falls off where the two energies move apart
};

std::optional<OpenQuestion> most_urgent(const PhaseOrder& order, In radii, double level) {
    std::optional<OpenQuestion> found;
    for (const double rs : radii) {
        const PhaseOrder::Comparison here = order.at(rs);
        const double wanted = level * here.scale;
        for (const size_t a : here.possible)
            for (const size_t b : here.possible) {
                const Uncertain gap = here.gap(a, b);
                const double error = gap.error();
                const double urgency = error / std::max(wanted, std::abs(gap.value));
                if (a < b && error > wanted && (!found || urgency > found->urgency))
                    found = {rs, here.energies[a].error() > here.energies[b].error() ? a : b,
                             urgency};
            }
    }
    return found;
}

// A theory alone cannot say whether two close phases cross. To foresee the work, suppose that they
// do: each rival gets an imagined run that ties it with the lowest phase, in mid range.
void suppose_ties(PhaseOrder& order, In radii, double level) {
    const double rs = radii[radii.size() / 2];
    const PhaseOrder::Comparison here = order.at(rs);
    for (const size_t phase : here.possible)
        order.phases[phase].correction.add(
            {.rs = rs,
             .zeta = 0,
             .correlation_energy = -here.scale,
             .theory = -here.scale + here.gap(phase, here.possible[0]).value,
             .standard_error = level * here.scale / standard_errors,
             .allowance = 0});
}

} // namespace

Plan plan_calibration(Correction correction, Range range, In zetas, double rtol) {
    if (zetas.size() > 1 && rtol < cell_scatter)
        refuse(
            "over a range of zeta, rtol must be at least %g, not %g. The cells of different zeta "
            "scatter by that much. Calibrate one zeta at a time",
            cell_scatter, rtol);
    const Field radii = densities_in(range, calibration_ratio);
    Plan plan;
    for (;;) {
        std::optional<PlannedRun> next;
        double worst = rtol_aim;
        for (const double rs : radii)
            for (const double zeta : zetas) {
                const double wanted = rtol * correction.scale(rs);
                const Uncertain found = correction.at(rs, zeta);
                if (found.error() > worst * wanted)
                    worst = found.error() / wanted, next = {0, rs, zeta, rtol_aim * wanted};
            }
        if (!next) break;
        imagine(*next, correction, plan);
    }
    const size_t count = plan.runs.size();
    plan.first_round = count > short_plan ? round_up(size_t(first_round_share * count), 2) : count;
    return plan;
}

Plan plan_phases(const PhaseOrder& order, double rtol) {
    if (const double least = 1.2 * PhaseOrder::size_remainder; !(rtol >= least))
        refuse("rtol must be at least %g, since the cells' size leaves up to %g of the correlation "
               "energy whatever the runs, not %g",
               least, PhaseOrder::size_remainder, rtol);
    const Field radii = densities_in(order.range, phases_ratio);
    const double rounds =
        std::max(std::round(std::log(roughest_error / rtol) / std::log(tightening)), 0.0);
    const auto level_with = [=](double rounds_left) {
        return rtol * std::pow(tightening, rounds_left);
    };
    Plan plan;
    const auto settle = [&](PhaseOrder& imagined, double level) {
        while (const auto open = most_urgent(imagined, radii, level))
            imagine({open->less_known, open->rs, 0, level * imagined.at(open->rs).scale},
                    imagined.phases[open->less_known].correction, plan);
        if (plan.first_round == 0) plan.first_round = plan.runs.size();
    };
    PhaseOrder imagined = order;
    settle(imagined, level_with(rounds));
    const auto has_runs = [](const CalibratedPhase& of) { return !of.correction.runs.empty(); };
    if (plan.first_round > 0 && std::ranges::none_of(order.phases, has_runs))
        suppose_ties(imagined = order, radii, level_with(rounds));
    for (double left = rounds - 1; left >= 0; --left) settle(imagined, level_with(left));
    return plan;
}

} // namespace jellium
