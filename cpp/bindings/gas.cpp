#include "bindings/arrays.hpp"
#include "control/grids.hpp"

namespace jellium {
namespace {

constexpr std::array interaction_names{"coulomb", "erf", "erfc", "yukawa"};

Gas make_gas(double rs, double nu, double zeta, const std::string& interaction,
             std::optional<double> mu) {
    return Gas(rs, nu, zeta, named<Interaction::Kind>(interaction, interaction_names),
               mu.value_or(0));
}

const char* interaction_of(const Gas& gas) { return interaction_names[size_t(gas.v.kind)]; }
std::optional<double> mu_of(const Gas& gas) {
    return gas.mu > 0 ? std::optional(gas.mu) : std::nullopt;
}

auto of_ideal_gas(double (IdealGas::*function)(double) const) {
    return [function](const Gas& gas, const Array& at) {
        const auto f = [&](In x) {
            return tabulate(x.size(), [&](size_t i) { return (gas.ideal.*function)(x[i]); });
        };
        return evaluated(f, at);
    };
}

} // namespace

void bind_gas(py::module_& module) {
    py::class_<Gas> gas(module, "Gas");
    set_portable_module(gas);
    gas.def(py::init(&make_gas), "rs"_a, "nu"_a = 2.0, "zeta"_a = 0.0, "interaction"_a = "coulomb",
            "mu"_a = py::none())
        .def("__reduce__",
             [](const Gas& self) {
                 return py::make_tuple(py::type::of<Gas>(),
                                       py::make_tuple(self.rs, self.ideal.nu, self.ideal.zeta,
                                                      interaction_of(self), mu_of(self)));
             })
        .def_readonly("rs", &Gas::rs)
        .def_readonly("kf", &Gas::kf)
        .def_property_readonly("nu", [](const Gas& self) { return self.ideal.nu; })
        .def_property_readonly("zeta", [](const Gas& self) { return self.ideal.zeta; })
        .def_property_readonly("scale", [](const Gas& self) { return self.ideal.scale; })
        .def_property_readonly("density", [](const Gas& self) { return self.ideal.density; })
        .def_property_readonly("interaction", &interaction_of)
        .def_property_readonly("mu", &mu_of)
        .def_property_readonly("fermions", &Gas::fermions)
        .def_property_readonly("kinetic_energy", &Gas::kinetic_energy)
        .def_property_readonly("exchange_energy", &Gas::exchange_energy)
        .def_property_readonly("plasma_energy", &Gas::plasma_energy)
        .def_property_readonly("plasmon_tail",
                               [](const Gas& self) { return self.plasmon_tail().coulomb; })
        .def("ideal_structure", of_ideal_gas(&IdealGas::structure), "k"_a)
        .def("ideal_pair", of_ideal_gas(&IdealGas::pair), "r"_a);

    module.def("first_study_grid", [](const Gas& of) {
        const Shape shape = first_study_grid(of);
        return std::pair{shape.points, shape.dr};
    });
}

} // namespace jellium
