#include "bindings/arrays.hpp"
#include "exports/lattice.hpp"
#include "exports/local_density.hpp"

namespace jellium {

void bind_exports(py::module_& module) {
    py::class_<Lattice>(module, "Lattice")
        .def(py::init([](const Basis& shape, double volume) {
            require(volume > 0 && std::isfinite(volume), "volume must be positive");
            return Lattice(shape, volume);
        }))
        .def_readonly("volume", &Lattice::volume)
        .def_readonly("vectors", &Lattice::vectors)
        .def_readonly("radius", &Lattice::radius)
        .def("term_in_k",
             [](const Lattice& self) {
                 const Waves waves = self.term_in_k();
                 return std::pair{waves.members, waves.cutoff};
             })
        .def("sum_over_waves", [](const Lattice& self, double highest) {
            require(highest * self.radius < 1e5, "highest is out of range");
            const Rule rule = self.sum_over_waves(highest);
            return std::pair{copy_of(rule.nodes), copy_of(rule.weights)};
        });

    // Its three rows lie end to end.
    module.def("local_exchange", [](const Gas& gas, bool long_range, const Array& densities) {
        const CheckedArray given(densities, "the density");
        const In n = given;
        return computed(3 * n.size(), [&](Out out) {
            const LocalExchange exchange(gas.screening, long_range);
            for (size_t i = 0; i < n.size(); ++i) {
                const auto values = exchange(n[i]);
                for (size_t m = 0; m < 3; ++m) out[m * n.size() + i] = values[m];
            }
        });
    });
    module.def("correlation_limits", correlation_limits);
}

} // namespace jellium
