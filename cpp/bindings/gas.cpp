#include "bindings/arrays.hpp"
#include "control/grids.hpp"
#include "numerics/points.hpp"

namespace jellium {
namespace {

constexpr std::array interaction_names{"coulomb",     "erf",         "erfc",   "yukawa",
                                       "double-gate", "single-gate", "keldysh"};

// From the rows k and f, and perhaps the errors of f.
FormFactorSamples samples_from(const std::vector<Array>& rows) {
    require(rows.size() == 2 || rows.size() == 3, "a form factor has two or three rows");
    const Field k = copied(CheckedArray(rows[0], "k"));
    const CheckedArray f(rows[1], "the form factor", k.size(), CheckedArray::Allowed::anything);
    return {k, copied(f),
            rows.size() > 2 ? copied(CheckedArray(rows[2], "its errors")) : Field(k.size(), 0.0)};
}

// With the samples of a form factor, `interaction` is its name.
Gas make_gas(double rs, double nu, double zeta, const std::string& interaction,
             std::optional<double> mu, int dimension, std::optional<double> screening_length,
             const std::optional<std::vector<Array>>& samples) {
    Screening screening{Screening::Kind::form_factor, mu.value_or(0), screening_length.value_or(0)};
    if (samples)
        screening.form_factor =
            std::make_shared<const FormFactor>(interaction, samples_from(*samples), rs);
    else
        screening.kind = named<Screening::Kind>(interaction, interaction_names);
    return Gas(rs, IdealGas(nu, zeta, dimension), screening);
}

std::string interaction_of(const Gas& gas) {
    const auto& own = gas.screening.form_factor;
    return own ? own->name : interaction_names[size_t(gas.screening.kind)];
}
py::object or_none(double given) { return given > 0 ? py::cast(given) : py::none(); }
py::object mu_of(const Gas& gas) { return or_none(gas.screening.mu); }
py::object length_of(const Gas& gas) { return or_none(gas.screening.length); }
py::object samples_of(const Gas& gas) {
    const auto& own = gas.screening.form_factor;
    if (!own) return py::none();
    const auto& [k, f, errors] = own->samples;
    return py::make_tuple(copy_of(k), copy_of(f), copy_of(errors));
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
            "mu"_a = py::none(), "dimension"_a = 3, "screening_length"_a = py::none(),
            "form_factor"_a = py::none())
        .def("__reduce__",
             [](const Gas& self) {
                 return py::make_tuple(py::type::of<Gas>(),
                                       py::make_tuple(self.rs, self.ideal.nu, self.ideal.zeta,
                                                      interaction_of(self), mu_of(self),
                                                      self.ideal.space.dimension, length_of(self),
                                                      samples_of(self)));
             })
        .def_readonly("rs", &Gas::rs)
        .def_readonly("kf", &Gas::kf)
        .def_property_readonly("nu", [](const Gas& self) { return self.ideal.nu; })
        .def_property_readonly("zeta", [](const Gas& self) { return self.ideal.zeta; })
        .def_property_readonly("scale", [](const Gas& self) { return self.ideal.scale; })
        .def_property_readonly("density", [](const Gas& self) { return self.ideal.density; })
        .def_property_readonly("interaction", &interaction_of)
        .def_property_readonly("mu", &mu_of)
        .def_property_readonly("screening_length", &length_of)
        .def_property_readonly("form_factor", &samples_of)
        .def_property_readonly("dimension",
                               [](const Gas& self) { return self.ideal.space.dimension; })
        .def_property_readonly("contact", [](const Gas& self) { return self.v.contact; })
        .def_property_readonly("coulomb_rs", &Gas::coulomb_rs)
        .def_property_readonly("largest_shape",
                               [](const Gas& self) {
                                   const auto& own = self.screening.form_factor;
                                   return own ? own->largest : 1;
                               })
        .def_property_readonly("fermions", &Gas::fermions)
        .def_property_readonly("kinetic_energy", &Gas::kinetic_energy)
        .def_property_readonly("exchange_energy", &Gas::exchange_energy)
        .def_property_readonly("plasma_energy", &Gas::plasma_energy)
        .def_property_readonly("plasmon_tail",
                               [](const Gas& self) { return self.plasmon_tail().coulomb; })
        .def("ideal_structure",
             of_ideal_gas(py::overload_cast<double>(&IdealGas::structure, py::const_)), "k"_a)
        .def("ideal_pair", of_ideal_gas(&IdealGas::pair), "r"_a);

    module.def("form_factor_wavenumbers", [](double lowest_rs, double highest_rs) {
        require(1e-20 < lowest_rs && lowest_rs <= highest_rs && highest_rs < 1e20,
                "rs is out of range");
        return copy_of(FormFactorSamples::wavenumbers(lowest_rs, highest_rs));
    });
    module.def("first_study_grid", [](const Gas& of) {
        const Shape shape = first_study_grid(of);
        return std::pair{shape.points, shape.dr};
    });
}

} // namespace jellium
