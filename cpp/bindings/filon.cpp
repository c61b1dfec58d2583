#include "numerics/filon.hpp"
#include "bindings/arrays.hpp"

namespace jellium {
namespace {

CheckedArray filon_samples(const Array& f, double dr) {
    CheckedArray samples(f, "f");
    require(samples.size() >= 3, "f must have at least 3 samples");
    require(dr > 0 && std::isfinite(dr), "dr must be positive");
    return samples;
}

template <class Fill> Array integrals(size_t count, Fill fill) {
    return computed(count, [&](Out out) {
        fill(out);
        require(all_finite(out), "the integral overflows: f, dr or k is too large");
    });
}

} // namespace

void bind_filon(py::module_& module) {
    module.def(
        "filon",
        [](const Array& f, double dr, const Array& k, bool sine) {
            const CheckedArray samples = filon_samples(f, dr), wavenumbers(k, "k");
            return integrals(wavenumbers.size(),
                             [&](Out out) { filon(samples, dr, wavenumbers, sine, out); });
        },
        "f"_a, "dr"_a, "k"_a, "sine"_a);

    module.def("match_conjugate_grid", [](const Array& k, double dr) {
        return match_conjugate_grid(CheckedArray(k, "k"), dr);
    });

    py::class_<ConjugateFilon>(module, "ConjugateFilon")
        .def(py::init([](size_t intervals, size_t samples, bool sine) {
                 require(intervals >= 2 && intervals <= size_t{1} << 24,
                         "intervals must be from 2 to 2^24");
                 require(samples >= 3, "f must have at least 3 samples");
                 const Unlocked unlocked;
                 return ConjugateFilon(intervals, samples, sine);
             }),
             "intervals"_a, "samples"_a, "sine"_a)
        .def("integrate",
             [](const ConjugateFilon& plan, const Array& f, double dr, size_t first, size_t count) {
                 const CheckedArray samples(f, "f", plan.samples());
                 require(first <= plan.intervals() && count <= plan.intervals() + 1 - first,
                         "the points must lie on the conjugate grid");
                 return integrals(count, [&](Out out) { plan.integrate(samples, dr, first, out); });
             });
}

} // namespace jellium
