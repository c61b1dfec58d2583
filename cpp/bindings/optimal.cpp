#include "bindings/arrays.hpp"
#include "jastrow/descent.hpp"

namespace jellium {

void bind_optimal(py::module_& module) {
    py::enum_<FunctionalKind>(module, "Functional")
        .value("ca", FunctionalKind::ca)
        .value("sc", FunctionalKind::sc)
        .value("jackson_feenberg", FunctionalKind::jackson_feenberg);
    py::enum_<Shift>(module, "Shift")
        .value("none", Shift::none)
        .value("derived", Shift::derived)
        .value("as_published", Shift::as_published);

    py::class_<Optimum>(module, "Optimum")
        .def_readonly("kinetic", &Optimum::kinetic)
        .def_readonly("potential", &Optimum::potential)
        .def_readonly("sc_shift", &Optimum::sc_shift)
        .def_readonly("residual", &Optimum::residual)
        .def_readonly("iterations", &Optimum::iterations)
        .def_readonly("transforms", &Optimum::transforms)
        .def_property_readonly("g", view(&Optimum::g))
        .def_property_readonly("S", view(&Optimum::S))
        .def_property_readonly("smooth", view(&Optimum::smooth))
        .def_readonly("restart", &Optimum::restart);

    module.def(
        "optimise",
        [](const GasTables& tables, FunctionalKind functional, const Gas& gas, Shift shift,
           const Restart* restart, double tolerance, double cusp_factor) {
            require_same_seas(tables, gas);
            const Unlocked unlocked;
            return optimise(tables, functional, gas, cusp_factor, shift, or_cold(restart),
                            tolerance);
        },
        "tables"_a, "functional"_a, "gas"_a, "shift"_a, "restart"_a, "tolerance"_a,
        "cusp_factor"_a = 1.0);

    module.def(
        "follow",
        [](const GasTables& tables, FunctionalKind functional, const std::vector<Gas>& gases,
           Shift shift, Extrapolator& history, double reach, double tolerance) {
            for (const Gas& gas : gases) require_same_seas(tables, gas);
            const Unlocked unlocked;
            return follow(tables, functional, gases, shift, history, reach, tolerance);
        },
        "tables"_a, "functional"_a, "gases"_a, "shift"_a, "history"_a, "reach"_a, "tolerance"_a);

    module.def(
        "range_correction",
        [](const GasTables& tables, const Gas& gas, std::optional<size_t> order) {
            require_same_seas(tables, gas);
            require(!order || (*order >= 1 && *order <= 256), "order must be from 1 to 256");
            const EnergyParts parts =
                order ? range_correction(tables, gas, *order) : range_correction(tables, gas);
            return std::pair{parts.kinetic, parts.potential};
        },
        "tables"_a, "gas"_a, "order"_a = py::none());

    module.def(
        "energy_and_gradient",
        [](const GasTables& tables, FunctionalKind functional, const Gas& gas,
           const Array& smooth) {
            const Samples phi(smooth, "smooth", tables.grid.points);
            Objective objective(tables, functional, gas, gas.cusp());
            objective.start({});
            double energy = 0;
            const Array gradient = computed(objective.free_points, [&](Out out) {
                energy = objective.evaluate(phi, 1e-11, out);
            });
            return std::pair{energy, gradient};
        },
        "tables"_a, "functional"_a, "gas"_a, "smooth"_a,
        "One point of the objective that `optimise` descends, for tests.");
}

} // namespace jellium
