#include <algorithm>

#include "bindings/arrays.hpp"
#include "numerics/mixer.hpp"
#include "numerics/roughness.hpp"
#include "numerics/spline.hpp"

namespace jellium {
namespace {

void bind_spline(py::module_& module) {
    py::class_<Spline>(module, "Spline")
        .def(py::init([](const Array& x, const Array& y, const std::vector<double>& breaks) {
                 const Samples nodes(x, "x"), values(y, "y", nodes.size());
                 require(std::ranges::adjacent_find(nodes, std::greater_equal()) == nodes.end() &&
                             std::ranges::is_sorted(breaks),
                         "x and the breaks must ascend");
                 const Unlocked unlocked;
                 return Spline(nodes, values, breaks);
             }),
             "x"_a, "y"_a, "breaks"_a = std::vector<double>())
        .def("__call__", [](const Spline& self, const Array& at) {
            const Samples x(at, "at");
            return computed(x.size(), [&](Out out) { self.evaluate(x, out); });
        });

    module.def(
        "usable_breaks",
        [](const Array& x, const std::vector<double>& breaks, size_t least) {
            const Field kept = usable_breaks(Samples(x, "x"), breaks, least);
            return std::vector<double>(kept.begin(), kept.end());
        },
        "x"_a, "breaks"_a, "least"_a);
    module.def("erfc", py::vectorize([](double x) { return x < 7 ? std::erfc(x) : 0.0; }), "x"_a);
}

void bind_roughness(py::module_& module) {
    py::class_<Roughness>(module, "Roughness")
        .def(py::init([](const std::vector<double>& kinks) {
                 require(std::ranges::is_sorted(kinks), "the kinks must ascend");
                 return Roughness{Field(kinks.begin(), kinks.end()), Field(kinks.size(), 0.0)};
             }),
             "kinks"_a = std::vector<double>())
        .def_property_readonly("breaks", view(&Roughness::breaks))
        .def_property_readonly("jumps", view(&Roughness::jumps))
        .def_readonly("step", &Roughness::step)
        .def("extent", &Roughness::extent, "length"_a);
    module.def(
        "survey",
        [](const py::function& f, double length) {
            require(length > 0 && std::isfinite(length), "length must be positive");
            return survey(to_function(f), length);
        },
        "f"_a, "length"_a);
}

// One mixer solves x = G(x) for each of the maps in turn, from zero.
std::vector<size_t> mixer_iterations(const std::vector<py::function>& maps, size_t size,
                                     double tolerance) {
    require(size >= 1 && size <= 4096, "size must be from 1 to 4096");
    const Field weight(size, 1.0);
    Mixer mixer(1, weight, 1, size);
    std::vector<size_t> counts;
    for (const py::function& map : maps) {
        Field x(size, 0.0);
        const size_t before = mixer.iterations();
        mixer.solve(x, tolerance, 100, [G = to_function(map)](In at, Out image) {
            std::ranges::copy(G(at), image.begin());
            return true;
        });
        counts.push_back(mixer.iterations() - before);
    }
    return counts;
}

} // namespace

void bind_functions(py::module_& module) {
    bind_spline(module);
    bind_roughness(module);
    module.def("mixer_iterations", mixer_iterations, "maps"_a, "size"_a, "tolerance"_a);
}

} // namespace jellium
