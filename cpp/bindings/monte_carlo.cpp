#include "bindings/cells.hpp"
#include "bindings/report.hpp"
#include "guide/jastrow_factor.hpp"
#include "guide/slater_factor.hpp"
#include "support/points.hpp"
#include "theories/dmc.hpp"
#include "theories/kallio_piilo.hpp"

namespace jellium {
namespace {

using GivenTwist = std::optional<std::vector<double>>;

py::dict dmc(const Gas& gas, const std::vector<double>& electrons, const CellShape& cell,
             const GivenTwist& twist, bool backflow, const Request& accuracy, std::uint64_t seed,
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
    const std::vector<Vector> shape = shape_of(cell, gas.ideal.space.dimension);
    return reported([&] { return solve_dmc(gas, electrons, shape, request); });
}

// One guide in one cell, for the tests and the benchmarks.
struct GuideProbe {
    GuideProbe(const Gas& gas, const std::vector<double>& electrons, const GivenTwist& its_twist,
               bool jastrow, bool backflow, double least_cutoff, const CellShape& shape)
        : optimum(jastrow ? solve_kallio_piilo(gas, {.rtol = 1e-4}) : Report{}),
          cell(gas, checked_counts(gas.ideal, electrons),
               shape_of(shape, gas.ideal.space.dimension),
               jastrow ? correlations_of(gas, optimum) : Function(), least_cutoff),
          family(cell, {jastrow_factor(cell, jastrow ? guide_curves(gas, optimum) : Curves()),
                        slater_factor(cell, backflow)}),
          twist(twist_of(its_twist, gas.ideal.space.dimension).value_or(Vector{})) {}

    Guide guide(const Array& values) const {
        return family.with(CheckedArray(values, "values", family.parameters.size()), twist);
    }

    // A row for each configuration: ln |Psi|, its Laplacian, the square of the phase's gradient,
    // the potential and the local energy, and then the gradient.
    Array evaluate(const Array& values, const Array& positions, bool single) const {
        const CheckedArray all(positions, "positions");
        const size_t n = cell.dimension * cell.particles, count = all.size() / n;
        require(all.size() == count * n, "positions must hold whole configurations");
        const auto kernel =
            LocalEnergy::make(cell, guide(values), single ? Precision::single : Precision::full);
        return computed(count * (5 + n), [&](Out out) {
            for (size_t c = 0; c < count; ++c) {
                const Evaluation e = (*kernel)(In(all).subspan(c * n, n));
                const Field numbers{e.log_psi, e.laplacian, e.phase_gradient, e.potential,
                                    e.local_energy()};
                std::ranges::copy(e.gradient,
                                  std::ranges::copy(numbers, row(out, c, 5 + n).begin()).out);
            }
        });
    }

    // The parameters, and configurations that sample them.
    py::tuple tuned(std::uint64_t seed, double largest_growth) const {
        const Tuned found = tune(family, twist, {.largest_growth = largest_growth}, Random(seed));
        Field all;
        for (const Field& positions : found.configurations)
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

    Report optimum;
    Cell cell;
    GuideFamily family;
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
    module.def("dmc", dmc, "gas"_a, "electrons"_a, "cell"_a, "twist"_a, "backflow"_a, "request"_a,
               "seed"_a, "progress"_a, "single"_a = true, "time_step_factor"_a = 1.0);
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
        .def(py::init<const Gas&, const std::vector<double>&, const GivenTwist&, bool, bool, double,
                      const CellShape&>(),
             "gas"_a, "electrons"_a, "twist"_a = py::none(), "jastrow"_a = true,
             "backflow"_a = true, "least_cutoff"_a = 0.0, "cell"_a = "cubic")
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
        .def("tune", &GuideProbe::tuned, "seed"_a,
             "largest_growth"_a = TuningPlan().largest_growth);
    probes.def("twist_average", average_of);
    probes.def("usual_counts", [](const Gas& gas) { return usual_counts(gas.ideal); });
    probes.def("normal_numbers", [](std::uint64_t seed, size_t count) {
        return copy_of(Random(seed).normal(count));
    });
}

} // namespace jellium
