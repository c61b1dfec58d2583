#include "bindings/arrays.hpp"
#include "hnc/classical.hpp"
#include "jastrow/trial_energy.hpp"

namespace jellium {
namespace {

void bind_jastrow(py::module_& module) {
    py::enum_<Closure>(module, "Closure")
        .value("hnc", Closure::hnc)
        .value("py", Closure::py)
        .value("perturbation", Closure::perturbation);
    py::enum_<Kinetic>(module, "Kinetic")
        .value("rpa", Kinetic::rpa)
        .value("mrpa", Kinetic::mrpa)
        .value("ca", Kinetic::ca)
        .value("ca_as_published", Kinetic::ca_as_published)
        .value("ksa", Kinetic::ksa)
        .value("db", Kinetic::db);

    py::class_<Trial>(module, "Trial")
        .def_static(
            "yukawa",
            [](const GasTables& tables, double a, double b) {
                require(a >= 0 && b > 0 && std::isfinite(a + b), "a and b must be positive");
                return yukawa_trial(tables, a, b);
            },
            "tables"_a, "a"_a, "b"_a)
        .def_static(
            "sampled",
            [](const GasTables& tables, const py::function& u, const Roughness& roughness,
               double coulomb, double inverse_square) {
                require(coulomb >= 0 && std::isfinite(coulomb + inverse_square),
                        "the 1/r tail must not be negative");
                const auto [values, slopes] = with_slopes(to_function(u), tables.grid.r, roughness);
                return sampled_trial(tables, values, slopes, roughness.breaks, coulomb,
                                     inverse_square);
            },
            "tables"_a, "u"_a, "roughness"_a, "coulomb"_a, "inverse_square"_a);

    py::class_<JastrowSolution>(module, "JastrowSolution")
        .def_readonly("kinetic", &JastrowSolution::kinetic)
        .def_readonly("potential", &JastrowSolution::potential)
        .def_readonly("residual", &JastrowSolution::residual)
        .def_readonly("iterations", &JastrowSolution::iterations)
        .def_readonly("transforms", &JastrowSolution::transforms)
        .def_property_readonly("g", view(&JastrowSolution::g))
        .def_property_readonly("S", view(&JastrowSolution::S))
        .def_readonly("restart", &JastrowSolution::restart);

    module.def(
        "solve_jastrow",
        [](const GasTables& tables, const std::vector<const Trial*>& trials, Closure closure,
           Kinetic kinetic, double e2, const Restart* restart, double tolerance) {
            const size_t n = tables.grid.points;
            require(tables.ideal.contact == 0.5, "the tables must have nu = 2");
            require(trials.size() == 1 || trials.size() == 2, "there must be one or two trials");
            for (const Trial* trial : trials)
                require(trial && trial->near.size() == n, "a trial must be on the tables' grid");
            const Unlocked unlocked;
            return solve_jastrow(tables, trials, closure, kinetic, e2, or_cold(restart), tolerance);
        },
        "tables"_a, "trials"_a, "closure"_a, "kinetic"_a, "e2"_a, "restart"_a, "tolerance"_a);
}

void bind_classical(py::module_& module) {
    py::class_<ClassicalSolution>(module, "ClassicalSolution")
        .def_readonly("iterations", &ClassicalSolution::iterations)
        .def_property_readonly("g", view(&ClassicalSolution::g))
        .def_property_readonly("S", view(&ClassicalSolution::S))
        .def_readonly("energy", &ClassicalSolution::energy)
        .def_readonly("virial", &ClassicalSolution::virial)
        .def_readonly("chemical", &ClassicalSolution::chemical)
        .def_readonly("restart", &ClassicalSolution::restart);

    py::class_<PairPotential>(module, "PairPotential")
        .def(py::init([](const py::function& v, double density) {
                 require(density > 0 && std::isfinite(density), "density must be positive");
                 return PairPotential(to_function(v, Samples::Infinity::allowed), density);
             }),
             "v"_a, "density"_a)
        .def_readonly("size", &PairPotential::size)
        .def_readonly("length", &PairPotential::length)
        .def_readonly("extent", &PairPotential::extent)
        .def_readonly("roughness", &PairPotential::roughness);

    module.def(
        "solve_classical",
        [](const Grid& grid, const PairPotential& potential, const py::function& function,
           const Restart* restart, double tolerance) {
            const Function v = to_function(function, Samples::Infinity::allowed);
            const Field samples = v(grid.r);
            const double beyond = potential.beyond(v, grid);
            const Unlocked unlocked;
            return solve_classical(grid, potential, samples, beyond, or_cold(restart), tolerance);
        },
        "grid"_a, "potential"_a, "v"_a, "restart"_a, "tolerance"_a);
}

} // namespace

void bind_hnc(py::module_& module) {
    bind_jastrow(module);
    bind_classical(module);
}

} // namespace jellium
