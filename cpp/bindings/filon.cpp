#include "transforms/filon.hpp"
#include "bindings/arrays.hpp"

namespace jellium {
namespace {

// A value that is not finite spoils the result, so the arrays are searched for one only then.
py::object integrals(const Array& f, double dr, const Array& at, bool sine) {
    const Array k = at.ndim() == 1 ? at : Array(Array(at).reshape({at.size()}));
    const CheckedArray samples(f, "f", CheckedArray::any_size, CheckedArray::Allowed::anything);
    const CheckedArray wavenumbers(k, "k", CheckedArray::any_size, CheckedArray::Allowed::anything);
    require(samples.size() >= 3, "f must have at least 3 samples");
    require(dr > 0 && std::isfinite(dr), "dr must be positive");
    bool finite = false;
    Array result = computed(wavenumbers.size(), [&](Out out) {
        filon(samples, dr, wavenumbers, sine, out);
        finite = !out.empty() && all_finite(out);
    });
    if (finite) return shaped_like(at, result);
    const CheckedArray finite_samples(f, "f"), finite_wavenumbers(k, "k");
    require(wavenumbers.size() == 0, "the integral overflows: f, dr or k is too large");
    return shaped_like(at, result);
}

} // namespace

void bind_filon(py::module_& module) { module.def("filon", integrals); }

} // namespace jellium
