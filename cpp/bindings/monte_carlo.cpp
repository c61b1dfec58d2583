#include "bindings/cells.hpp"
#include "bindings/report.hpp"
#include "monte_carlo/twists.hpp"
#include "numerics/points.hpp"
#include "theories/dmc.hpp"
#include "theories/kallio_piilo.hpp"

namespace jellium {
namespace {

using GivenTwist = std::optional<std::vector<double>>;

py::dict dmc(const Gas& gas, const std::vector<double>& electrons, const GivenTwist& twist,
             bool backflow, const Request& accuracy, std::uint64_t seed,
             const py::function& progress, bool single, double time_step_factor) {
    require(time_step_factor > 0 && time_step_factor < 100,
            "the factor on the time step is out of range");
    const auto report = [&](double done) {
        const Locked locked;
        progress(done);
    };
    const RunRequest request{.rtol = accuracy.rtol,
                             .seed = seed,
                             .threads = accuracy.threads,
                             .backflow = backflow,
                             .twist = twist_of(twist, gas.ideal.space.dimension),
                             .progress = report,
                             .precision = single ? Precision::single : Precision::full,
                             .time_step_factor = time_step_factor};
    return reported([&] { return solve_dmc(gas, electrons, request); });
}

// One guide in one cell, for the tests and the benchmarks.
struct GuideProbe {
    GuideProbe(const Gas& gas, const std::vector<double>& electrons, const GivenTwist& twist,
               bool jastrow, bool backflow, double cutoff_steps)
        : cell(gas, checked_counts(gas.ideal, electrons), cutoff_steps),
          family(cell,
                 jastrow ? guide_curves(gas, solve_kallio_piilo(gas, {.rtol = 1e-4})) : Curves(),
                 backflow),
          orbitals(cell.orbitals(twist_of(twist, gas.ideal.space.dimension).value_or(Vector{}))) {}

    Guide guide(const Array& values) const {
        return family.with(CheckedArray(values, "values", family.parameters.size()));
    }

    // A row for each configuration: ln |Psi|, its Laplacian, the square of the phase's gradient,
    // the potential and the local energy, and then the gradient.
    Array evaluate(const Array& values, const Array& positions, bool single) const {
        const CheckedArray all(positions, "positions");
        const size_t n = cell.dimension * cell.particles, count = all.size() / n;
        require(all.size() == count * n, "positions must hold whole configurations");
        const auto kernel = LocalEnergy::make(cell, guide(values), orbitals,
                                              single ? Precision::single : Precision::full);
        return computed(count * (5 + n), [&](Out out) {
            for (size_t c = 0; c < count; ++c) {
                const Evaluation e = kernel->whole(In(all).subspan(c * n, n));
                const Field numbers{e.log_psi, e.laplacian, e.phase_gradient, e.potential,
                                    e.local_energy()};
                std::ranges::copy(e.gradient,
                                  std::ranges::copy(numbers, row(out, c, 5 + n).begin()).out);
            }
        });
    }

    // The parameters, and configurations that sample them.
    py::tuple tuned(std::uint64_t seed, double largest_growth) const {
        const Tuned found =
            tune(cell, family, orbitals, {.largest_growth = largest_growth}, Random(seed));
        Field all;
        for (const Field& positions : found.configurations)
            all.insert(all.end(), positions.begin(), positions.end());
        return py::make_tuple(copy_of(found.parameters), copy_of(all));
    }

    // All that a baseline needs to evaluate the same guide.
    py::dict inputs(const Array& values) const {
        require(!orbitals.empty(), "bosons have no orbitals");
        const Guide own = guide(values);
        const auto& [first, between, others] = own.pairs;
        const auto& c = own.long_range;
        Field remainder = cell.potential.remainder;
        for (double& value : remainder) value /= cell.lattice.volume;
        return py::dict("tables"_a = copy_of(end_to_end(
                            {first.coefficients, between.coefficients, others.coefficients})),
                        "long_range"_a = copy_of(end_to_end({c[0], c[1], c[2]})),
                        "three_body"_a = own.lambda, "waves"_a = cell.waves,
                        "remainder"_a = copy_of(remainder), "constant"_a = cell.constant,
                        "orbitals"_a = orbitals[0]);
    }

    Cell cell;
    GuideFamily family;
    Orbitals orbitals;
};

// The mean, its standard error and the number of repeats, if the walks give these energies. The
// function takes a twist and an attempt, and returns the energy and its noise, or NaN if it is
// stuck.
py::tuple average_of(const py::function& walk, const std::vector<std::array<double, 2>>& offsets) {
    require(offsets.size() >= 8, "there are too few twists");
    const auto walk_at = [&](size_t twist, size_t attempt) {
        const auto [energy, noise] = walk(twist, attempt).cast<std::pair<double, double>>();
        return WalkResult{energy, energy, noise, 1, std::isnan(energy)};
    };
    TwistAverage average(
        walk_at, [&](size_t t) { return Twists::Offsets{offsets[t][0], offsets[t][1]}; }, 1);
    average.extend(offsets.size());
    return py::make_tuple(average.energy(), average.standard_error(), average.repeats());
}

} // namespace

void bind_monte_carlo(py::module_& module) {
    module.def("dmc", dmc, "gas"_a, "electrons"_a, "twist"_a, "backflow"_a, "request"_a, "seed"_a,
               "progress"_a, "single"_a = true, "time_step_factor"_a = 1.0);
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
        .def(py::init<const Gas&, const std::vector<double>&, const GivenTwist&, bool, bool,
                      double>(),
             "gas"_a, "electrons"_a, "twist"_a = py::none(), "jastrow"_a = true,
             "backflow"_a = true, "cutoff_steps"_a = 0.0)
        .def_property_readonly("side", [](const GuideProbe& self) { return self.cell.side; })
        .def_property_readonly("parameters",
                               [](const GuideProbe& self) { return self.family.parameters.size(); })
        .def_property_readonly("operations",
                               [](const GuideProbe& self) {
                                   return operations_per_evaluation(int(self.cell.dimension),
                                                                    self.cell.counts,
                                                                    self.cell.gas.fermions());
                               })
        .def("inputs", &GuideProbe::inputs)
        .def("evaluate", &GuideProbe::evaluate, "values"_a, "positions"_a, "single"_a = false)
        .def("tune", &GuideProbe::tuned, "seed"_a,
             "largest_growth"_a = TuningPlan().largest_growth);
    probes.def("twist_average", average_of);
    probes.def("usual_counts", [](const Gas& gas) { return usual_counts(gas.ideal); });
    probes.def("normal_numbers", [](std::uint64_t seed, size_t count) {
        return copy_of(Random(seed).normal(count));
    });
}

} // namespace jellium
