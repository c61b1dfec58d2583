#include "theories/dmc.hpp"

#include "guide/jastrow_factor.hpp"
#include "guide/slater_factor.hpp"
#include "periodic/finite_size.hpp"
#include "theories/beyond_jastrow.hpp"
#include "theories/kallio_piilo.hpp"

namespace jellium {
namespace {

constexpr double most_species = 8;
// For the theories that the Monte Carlo leans on. Their errors are then far below its own.
constexpr double helper_rtol = 1e-4;
// The optimum by spin is tested up to this polarisation.
constexpr double highest_zeta_by_spin = 0.95;
// Of the correlation energy. Past this, the result hardly checks the theory.
constexpr double largest_long_wave_share = 0.5;

Report optimum_of(const Gas& gas) { return solve_kallio_piilo(gas, {.rtol = helper_rtol}); }

// Whole numbers of particles have a polarisation of their own.
Gas gas_held(const Gas& wanted, const Counts& counts) {
    return Gas(wanted.rs, ideal_gas_with(wanted.ideal, counts), wanted.screening);
}

Lattice lattice_for(const Gas& gas, const std::vector<Vector>& shape, const Counts& counts) {
    return {shape, double(total(counts)) / gas.ideal.density};
}

double long_waves_of(const Gas& gas, const Lattice& lattice, const Report& optimum) {
    return long_wave_correction(gas, lattice, *find(optimum.curves, quantities::S).table);
}

double hartree_fock(const Gas& gas) { return gas.kinetic_energy() + gas.exchange_energy(); }

// Whole numbers of particles can miss the polarisation a little. The theory makes up the
// difference.
double missed_polarisation(const Gas& wanted, const Counts& counts) {
    if (!polarisation_missed_by(counts, wanted.ideal)) return 0;
    const auto energy = [](const Gas& gas) {
        return solve_beyond_jastrow(gas, {.rtol = helper_rtol}).estimate.energy;
    };
    return energy(wanted) - energy(gas_held(wanted, counts));
}

void note_run(Report& report, const RunResult& run, const Counts& counts) {
    report.note("standard_error", run.standard_error);
    report.note("time_step_allowance", run.time_step_allowance);
    report.note("variance", run.variance);
    report.note("untuned_variance", run.untuned_variance);
    report.note("acceptance", run.acceptance);
    report.note("time_step", run.time_step);
    report.note("particles", total(counts));
    report.note("species", counts);
    report.note("twists", run.twists);
    report.note("repeats", run.repeats);
    report.note("evaluations", run.evaluations);
}

} // namespace

Function correlations_of(const Gas& gas, const Report& optimum) {
    return [S = find(optimum.curves, quantities::S).table, radius = gas.ideal.radius()](In k) {
        Field sizes = (*S)(tabulate(k.size(), [=](size_t j) { return k[j] / radius; }));
        for (double& size : sizes) size = std::abs(size - 1);
        return sizes;
    };
}

Curves guide_curves(const Gas& gas, const Report& optimum) {
    const bool by_spin = gas.ideal.nu == 2 && std::abs(gas.ideal.zeta) <= highest_zeta_by_spin;
    try {
        if (by_spin) return solve_kallio_piilo_spin(gas, {.rtol = helper_rtol}).curves;
    } catch (const NotConverged&) { // any u will do for a guide, at the price of some variance
    }
    return optimum.curves;
}

SizeCorrection::SizeCorrection(const Gas& wanted, const std::vector<Vector>& shape,
                               const Counts& counts, std::optional<Vector> twist) {
    const Gas gas = gas_held(wanted, counts);
    if (const auto missed = polarisation_missed_by(counts, wanted.ideal))
        warning = *missed + ". The correction leads to the infinite gas with the electrons' zeta";
    const Lattice lattice = lattice_for(gas, shape, counts);
    shell = shell_correction(gas, lattice, counts, twist);
    long_waves = long_waves_of(gas, lattice, optimum_of(gas));
}

Report solve_dmc(const Gas& wanted, In electrons, const std::vector<Vector>& shape,
                 const RunRequest& request) {
    const double nu = wanted.ideal.nu;
    if (wanted.fermions() && !(nu <= most_species && nu == std::floor(nu)))
        refuse("dmc needs a whole nu from 1 to %g, or inf for bosons, not %g", most_species, nu);
    if (!wanted.fermions() && request.twist.value_or(Vector{}) != Vector{})
        throw std::invalid_argument("bosons have no Fermi sea, so their twist must be 0");
    const Counts counts =
        electrons.empty() ? usual_counts(wanted.ideal) : checked_counts(wanted.ideal, electrons);
    refuse_if_too_long(lattice_holding(counts, shape), counts, wanted.fermions(), request);

    // 1. The optimum of the gas that the cell holds gives the correction for its size.
    const Gas gas = gas_held(wanted, counts);
    const Report optimum = optimum_of(gas);
    const Lattice lattice = lattice_for(gas, shape, counts);
    const bool infinite = !request.twist;
    const double long_waves = infinite ? long_waves_of(gas, lattice, optimum) : 0;
    const double polarisation = infinite ? missed_polarisation(wanted, counts) : 0;
    const auto terms_of = [&](const RunResult& run) {
        if (!infinite) return Estimate::sum_of({{"cell", run.energy - hartree_fock(wanted)}});
        return Estimate::sum_of({{"cell", run.energy - hartree_fock(gas)},
                                 {"shell", gas.kinetic_energy() - run.kinetic_energy},
                                 {"long_waves", long_waves},
                                 {"polarisation", polarisation}});
    };

    // 2. It also gives the guide. The walk takes that to the lowest state with the same phase.
    const Cell cell(gas, counts, shape, correlations_of(gas, optimum));
    const GuideFamily family(cell, {jastrow_factor(cell, guide_curves(gas, optimum)),
                                    slater_factor(cell, request.backflow)});
    const RunResult run =
        run_cell(family, request, optimum.estimate.energy,
                 [&](const RunResult& so_far) { return terms_of(so_far).energy; });

    Report report{terms_of(run), run.error(), {}, {}, {}};
    const double total_energy = report.estimate.energy + hartree_fock(wanted);
    report.note("variational_energy", total_energy + run.variational_energy - run.energy);
    note_run(report, run, counts);
    if (request.twist && cell.has_open_shell(*request.twist))
        report.warn("the last shell of waves is only partly filled at this twist, so the energy is "
                    "that of an arbitrary choice among them");
    if (const auto missed = polarisation_missed_by(counts, wanted.ideal); missed && !infinite)
        report.warn(*missed + ". At one twist, nothing makes up for that");
    if (const size_t usual = total(usual_counts(gas.ideal)); infinite && 2 * total(counts) < usual)
        report.warn(formatted("a cell of %zu particles is far smaller than the usual %zu. What "
                              "the correction leaves of its size may be several percent of the "
                              "correlation energy, and is not in the error",
                              total(counts), usual));
    if (std::abs(long_waves) > largest_long_wave_share * std::abs(report.estimate.energy))
        report.warn("most of this correlation energy is the correction for the cell's size, which "
                    "comes from the theory. Check it with more electrons");
    if (const FormFactorError uncertain(gas); uncertain.absolute > 0) {
        report.error += uncertain.absolute;
        if (uncertain.absolute > run.time_step_allowance)
            for (const std::string& warning : optimum.warnings) report.warn(warning);
    }
    return report;
}

} // namespace jellium
