#include "bindings/report.hpp"
#include "jastrow/user_trial.hpp"
#include "theories/variational.hpp"

namespace jellium {
namespace {

constexpr std::array closure_names{"hnc", "py", "perturbation"};
constexpr std::array kinetic_names{"rpa", "mrpa", "ca", "ca_as_published", "ksa", "db"};

void require_yukawa(double a, double b) {
    require(a >= 0 && b > 0 && std::isfinite(a + b), "a and b must be positive");
}

template <class Result> auto of_trials(Result (Variational::*method)(const TrialFunctions&)) {
    return [method](Variational& self, const TrialFunctions& trials) {
        require(trials.size() == 1 || trials.size() == 2, "there must be one or two trials");
        const Unlocked unlocked;
        return (self.*method)(trials);
    };
}

} // namespace

void bind_trials(py::module_& module) {
    py::class_<TrialFunction>(module, "TrialFunction")
        .def_static("yukawa",
                    [](double a, double b) {
                        require_yukawa(a, b);
                        return TrialFunction::yukawa(a, b);
                    })
        .def_static("four_parameter",
                    [](double a, double b, double c, double d) {
                        require_yukawa(a, b);
                        require(std::isfinite(c + d), "c and d must be finite");
                        return TrialFunction::four_parameter(a, b, c, d);
                    })
        .def_static("from_function",
                    [](const py::function& u) { return trial_from_function(to_function(u)); })
        .def_static("from_table",
                    [](const Gas& gas, const Array& r, const Array& u, const py::function& spline) {
                        const CheckedArray radii(r, "r"), values(u, "u", radii.size());
                        require(radii.size() >= 2, "a table needs two rows");
                        return trial_from_table(gas, radii, values, to_function(spline));
                    });

    py::class_<Variational>(module, "Variational")
        .def(py::init([](const Gas& gas, const std::string& closure, const std::string& kinetic,
                         bool minimising, const Request& request) {
            require(gas.ideal.contact == 0.5 && gas.v.mu == 0,
                    "the gas must be of Coulomb electrons");
            return Variational(gas, named<Closure>(closure, closure_names),
                               named<Kinetic>(kinetic, kinetic_names), minimising, request);
        }))
        .def("energy", of_trials(&Variational::energy))
        .def("converge", of_trials(&Variational::converge))
        .def("report", [](const Variational& self) { return to_dict(self.report()); })
        .def("predict_parameters",
             [](const Variational& self) { return copy_of(self.predict_parameters()); })
        .def("record_parameters", [](Variational& self, const Array& values) {
            self.record_parameters(CheckedArray(values, "values"));
        });
}

} // namespace jellium
