#include "bindings/cells.hpp"
#include "exports/local_density.hpp"
#include "periodic/counts.hpp"

namespace jellium {

void bind_exports(py::module_& module) {
    module.def("shared_out", [](double electrons, double zeta) {
        return checked_counts(IdealGas(2, zeta), Field{electrons});
    });
    py::class_<Lattice>(module, "Lattice")
        .def(py::init([](const CellShape& cell, double volume) {
            require(volume > 0 && std::isfinite(volume), "volume must be positive");
            const Lattice lattice(shape_of(cell, 3), volume);
            lattice.require_room_for_pairs();
            return lattice;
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

    py::class_<LocalDensity>(module, "LocalDensity")
        .def(py::init([](const py::function& energies, const TestedRange& tested, bool has_spin,
                         const Gas& gas, bool complement) {
            require(gas.v.kind && gas.ideal.space.dimension == 3,
                    "a functional needs a named interaction in three dimensions");
            const auto solved = [&](In radii, In zetas, bool screened) {
                const auto listed = [](In x) {
                    return py::tuple(py::cast(std::vector(x.begin(), x.end())));
                };
                const Array found(energies(listed(radii), listed(zetas), screened));
                return copied(CheckedArray(found, "the energies", radii.size() * zetas.size()));
            };
            return LocalDensity({solved, tested, has_spin}, gas, complement);
        }))
        // Its six rows lie end to end.
        .def("__call__",
             [](const LocalDensity& self, const Array& up_density, const Array& down_density) {
                 const CheckedArray up(up_density, "rho"), down(down_density, "rho", up.size());
                 const size_t n = up.size();
                 return computed(6 * n, [&](Out out) {
                     for (size_t i = 0; i < n; ++i) {
                         checkpoint(100);
                         const auto values = self(In(up)[i], In(down)[i]);
                         for (size_t m = 0; m < values.size(); ++m) out[m * n + i] = values[m];
                     }
                 });
             });
}

} // namespace jellium
