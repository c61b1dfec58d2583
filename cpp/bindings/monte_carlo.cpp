#include <pybind11/complex.h>

#include "bindings/cells.hpp"
#include "bindings/report.hpp"
#include "guide/jastrow_factor.hpp"
#include "guide/shapes.hpp"
#include "guide/slater_factor.hpp"
#include "guide/snapshot.hpp"
#include "support/points.hpp"
#include "theories/crystal_dmc.hpp"
#include "theories/dmc.hpp"
#include "theories/kallio_piilo.hpp"

namespace jellium {
namespace {

using GivenTwist = std::optional<std::vector<double>>;

// The fluid's cell is a square or a cube, unless it is given.
std::vector<Vector> fluid_shape(const Gas& gas, const std::optional<CellShape>& cell) {
    return shape_of(cell.value_or("cubic"), gas.ideal.space.dimension);
}

CrystalLayout layout_of(const Gas& gas, const std::string& lattice, In electrons,
                        const std::optional<CellShape>& cell) {
    return {lattice, copied(electrons),
            cell ? std::optional(fluid_shape(gas, cell)) : std::nullopt};
}

// `crystal` is the name of its lattice, or none for the fluid. The `overrides` are those of
// RunRequest, for the checks.
py::dict dmc(const Gas& gas, const Request& accuracy, const std::vector<double>& electrons,
             const std::optional<CellShape>& cell, const std::optional<std::string>& crystal,
             const GivenTwist& twist, bool backflow, std::optional<bool> extrapolate,
             std::optional<double> time_step, std::optional<size_t> walkers, std::uint64_t seed,
             double max_hours, size_t cores, const py::object& progress,
             const std::map<std::string, double>& overrides) {
    require(time_step.value_or(1) > 0 && walkers.value_or(2) >= 2,
            "the step or the walkers are too small");
    const auto overridden = [&](const char* name) -> std::optional<double> {
        if (!overrides.contains(name)) return {};
        require(overrides.at(name) > 0, "an override must be positive");
        return overrides.at(name);
    };
    const auto report = [&](double done) {
        const Locked locked;
        if (!progress.is_none()) progress(done);
    };
    const RunRequest request{
        .rtol = accuracy.rtol,
        .seed = seed,
        .threads = accuracy.threads,
        .backflow = backflow,
        .twist = twist_of(twist, gas.ideal.space.dimension),
        .extrapolate = extrapolate,
        .time_step = time_step,
        .walkers = walkers,
        .progress = report,
        .limit = {max_hours, std::max(cores, accuracy.threads)},
        .overrides = {.precision = overridden("double") ? Precision::full : Precision::single,
                      .step = overridden("step"),
                      .projection_time = overridden("projection_time"),
                      .measuring_time = overridden("measuring_time"),
                      .gain_left = overridden("gain_left")}};
    return reported([&] {
        return crystal ? solve_crystal_dmc(gas, layout_of(gas, *crystal, electrons, cell), request)
                       : solve_dmc(gas, electrons, fluid_shape(gas, cell), request);
    });
}

double foreseen_seconds(const Gas& gas, double rtol, const std::vector<double>& electrons,
                        const std::optional<CellShape>& cell,
                        const std::optional<std::string>& crystal, bool backflow,
                        std::optional<bool> extrapolate, double max_hours, size_t cores) {
    const RunRequest request{.rtol = checked_rtol(rtol),
                             .backflow = backflow,
                             .extrapolate = extrapolate,
                             .limit = {max_hours, cores}};
    const Unlocked unlocked;
    return crystal ? crystal_dmc_seconds(gas, layout_of(gas, *crystal, electrons, cell), request)
                   : dmc_seconds(gas, electrons, fluid_shape(gas, cell), request);
}

struct FluidGuide {
    FluidGuide(const Gas& gas, In electrons, bool jastrow, bool backflow, double least_cutoff,
               const CellShape& shape)
        : optimum(jastrow ? solve_kallio_piilo(gas, {.rtol = 1e-4}) : Report{}),
          cell(gas, checked_counts(gas.ideal, electrons),
               shape_of(shape, gas.ideal.space.dimension),
               jastrow ? correlations_of(gas, optimum) : Function(), least_cutoff),
          family(cell, {jastrow_factor(cell, jastrow ? curves_by_spin(gas).value_or(optimum.curves)
                                                     : Curves()),
                        slater_factor(cell, backflow)}) {}

    Report optimum;
    Cell cell;
    GuideFamily family;
};

// One guide in one cell, for the tests and the benchmarks.
struct GuideProbe {
    template <class Owner>
    GuideProbe(std::shared_ptr<Owner> its_owner, Vector its_twist)
        : owner(its_owner), cell(its_owner->cell), family(its_owner->family), twist(its_twist) {}

    static GuideProbe of_fluid(const Gas& gas, const std::vector<double>& electrons,
                               const GivenTwist& twist, bool jastrow, bool backflow,
                               double least_cutoff, const CellShape& shape) {
        return {
            std::make_shared<FluidGuide>(gas, electrons, jastrow, backflow, least_cutoff, shape),
            twist_of(twist, gas.ideal.space.dimension).value_or(Vector{})};
    }
    static GuideProbe of_crystal(const Gas& gas, const std::vector<double>& electrons) {
        return {std::make_shared<CrystalGuide>(gas, CrystalLayout{"", copied(electrons), {}}),
                Vector{}};
    }

    Guide guide(const Array& values) const {
        return family.at_twist(
            family.with(CheckedArray(values, "values", family.parameters.size())), twist);
    }

    // A row for each configuration: ln |Psi|, its Laplacian, the square of the phase's gradient,
    // the potential, the two parts of the local energy, and then the gradient.
    Array evaluate(const Array& values, const Array& positions, bool single) const {
        constexpr size_t first_of_gradient = 6;
        const CheckedArray all(positions, "positions");
        const size_t n = cell.dimension * cell.particles, count = all.size() / n;
        require(all.size() == count * n, "positions must hold whole configurations");
        const auto kernel =
            Evaluator::make(cell, guide(values), single ? Precision::single : Precision::full);
        return computed(count * (first_of_gradient + n), [&](Out out) {
            for (size_t c = 0; c < count; ++c) {
                const In own = In(all).subspan(c * n, n);
                const Amplitude amplitude = kernel->amplitude(own);
                const LocalEnergy e = kernel->local_energy(own);
                const Field numbers{amplitude.log_psi, e.laplacian, e.phase_gradient,
                                    e.potential,       e.real,      e.imaginary};
                std::ranges::copy(end_to_end({numbers, amplitude.gradient}),
                                  row(out, c, first_of_gradient + n).begin());
            }
        });
    }

    // Of ln Psi by each parameter, at one configuration.
    LogDerivatives derivatives(const Array& values, const Array& positions) const {
        const CheckedArray own(positions, "positions", cell.dimension * cell.particles);
        const Shifts shifts = Evaluator::make(cell, guide(values), Precision::full)->shifts(own);
        return family
            .derivatives(Snapshot(cell, FirstShells(cell).waves(), own, shifts),
                         CheckedArray(values, "values"))
            .of_log;
    }

    // The parameters, and configurations that sample them. The `tolerance` is in the cell's units.
    py::tuple tuned(std::uint64_t seed, double tolerance, double largest_growth) const {
        const TuningPlan plan{.tolerance = tolerance,
                              .evaluations = {0, 1e6},
                              .twist = twist,
                              .largest_growth = largest_growth};
        const Tuned found = tune(family, plan, Random(seed));
        Field all;
        for (const auto& chain : found.survey.chains)
            for (const Field& positions : chain)
                all.insert(all.end(), positions.begin(), positions.end());
        return py::make_tuple(copy_of(found.parameters), copy_of(all));
    }

    // All that a baseline needs to evaluate the same guide.
    py::dict inputs(const Array& values) const {
        const Guide own = guide(values);
        py::dict found("G"_a = cell.waves, "constant"_a = cell.constant,
                       "orbitals"_a = own.orbitals);
        for (const auto& [name, array] : own.arrays) found[py::str(name)] = copy_of(array);
        return found;
    }

    std::vector<std::string> names() const {
        std::vector<std::string> all;
        for (const GuideParameter& parameter : family.parameters) all.push_back(parameter.name);
        return all;
    }

    std::shared_ptr<void> owner;
    const Cell& cell;
    const GuideFamily& family;
    Vector twist;
};

// The means, their standard errors and the number of repeats, if the walks give these numbers. The
// function takes a twist and an attempt, and returns the values and the noise of each observable by
// its name. A NaN says that the walk is stuck.
py::tuple average_of(const py::function& walk, const std::vector<std::vector<double>>& regressors) {
    require(regressors.size() >= 8, "there are too few twists");
    const auto walk_at = [&](size_t twist, size_t attempt) {
        using Given = std::map<std::string, std::array<std::vector<double>, 2>>;
        WalkResult result{{}, 1, false};
        for (const auto& [name, rows] : walk(twist, attempt).cast<Given>()) {
            require(rows[0].size() == rows[1].size(), "each value needs its noise");
            result.measured[name] = {copied(rows[0]), copied(rows[1])};
            result.stuck |= !all_finite(rows[0]);
        }
        return result;
    };
    WalkAverage average(walk_at, [&](size_t twist) { return copied(regressors[twist]); }, 1);
    average.extend(regressors.size());
    py::dict means, errors;
    for (const auto& [name, unused] : average[0].measured) {
        means[py::str(name)] = copy_of(average.of(name).mean);
        errors[py::str(name)] = copy_of(average.of(name).standard_error);
    }
    return py::make_tuple(means, errors, average.repeats());
}

} // namespace

void bind_monte_carlo(py::module_& module) {
    module.def("dmc", dmc, "gas"_a, "request"_a, "electrons"_a = std::vector<double>(),
               "cell"_a = py::none(), "crystal"_a = py::none(), "twist"_a = py::none(),
               "backflow"_a = true, "extrapolate"_a = py::none(), "time_step"_a = py::none(),
               "walkers"_a = py::none(), "seed"_a = 0, "max_hours"_a = 1.0, "cores"_a = 1,
               "progress"_a = py::none(), "overrides"_a = py::dict());
    module.def("dmc_seconds", foreseen_seconds, "gas"_a, "rtol"_a, "electrons"_a, "cell"_a,
               "crystal"_a, "backflow"_a, "extrapolate"_a, "max_hours"_a, "cores"_a);
    module.def("finite_size", [](const Gas& gas, const std::vector<double>& electrons,
                                 const CellShape& cell, const GivenTwist& twist) {
        const int d = gas.ideal.space.dimension;
        const Unlocked unlocked;
        const SizeCorrection size(gas, shape_of(cell, d), checked_counts(gas.ideal, electrons),
                                  twist_of(twist, d));
        return std::tuple{size.shell, size.long_waves, size.warning};
    });

    py::module_ probes = module.attr("probes");
    py::class_<GuideProbe>(probes, "Guide")
        .def_static("of_crystal", &GuideProbe::of_crystal)
        .def(py::init(&GuideProbe::of_fluid), "gas"_a, "electrons"_a, "twist"_a = py::none(),
             "jastrow"_a = true, "backflow"_a = true, "least_cutoff"_a = 0.0, "cell"_a = "cubic")
        .def_property_readonly("vectors",
                               [](const GuideProbe& self) { return self.cell.lattice.vectors; })
        .def_property_readonly("radius",
                               [](const GuideProbe& self) { return self.cell.lattice.radius; })
        .def_property_readonly("cutoff", [](const GuideProbe& self) { return self.cell.cutoff; })
        .def_property_readonly("parameters", &GuideProbe::names)
        .def_property_readonly("operations",
                               [](const GuideProbe& self) {
                                   return operations_per_evaluation(self.cell.lattice,
                                                                    self.cell.counts,
                                                                    self.family.needs_orbitals);
                               })
        .def("inputs", &GuideProbe::inputs)
        .def("evaluate", &GuideProbe::evaluate, "values"_a, "positions"_a, "single"_a = false)
        .def("derivatives", &GuideProbe::derivatives, "values"_a, "positions"_a)
        .def("tune", &GuideProbe::tuned, "seed"_a, "tolerance"_a = INFINITY,
             "largest_growth"_a = TuningPlan{.tolerance = 0}.largest_growth);
    probes.def("twist_average", average_of);
    // For a guide like that of a layer at rs = 5.
    probes.def("run_plan", [](double rtol, std::optional<bool> extrapolate) {
        const Survey guide{
            .chains = {}, .variance = 5, .time_step = 0.015, .correlation_time = 0.05};
        const RunPlan plan = RunPlan::cheapest(
            guide, {.rtol = checked_rtol(rtol), .extrapolate = extrapolate}, 1.0 / 25, 100);
        return py::dict("evaluations"_a = plan.evaluations(), "deviation"_a = plan.deviation,
                        "allowance"_a = plan.budget.allowance());
    });
    probes.def("usual_counts", [](const Gas& gas) { return usual_counts(gas.ideal); });
    probes.def("normal_numbers", [](std::uint64_t seed, size_t count) {
        return copy_of(Random(seed).normal(count));
    });
}

} // namespace jellium
