// Checked conversions between NumPy arrays and the kernels' spans.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <cmath>
#include <cstdint>

#include "bindings/interpreter.hpp"
#include "support/failure.hpp"
#include "support/field.hpp"

namespace jellium {

namespace py = pybind11;
using namespace py::literals;

// Lists and other real dtypes are converted. Complex numbers and text are refused.
using Array = py::array_t<double, py::array::c_style>;

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

// The enumerator that has this name, where `names` lists them in order.
template <class Enum, size_t count>
Enum named(const std::string& name, const std::array<const char*, count>& names) {
    for (size_t i = 0; i < count; ++i)
        if (name == names[i]) return Enum(i);
    refuse("the kernels know no %.40s", name.c_str());
}

// A pickle then opens on a machine with another instruction level.
inline void set_portable_module(py::handle type) { type.attr("__module__") = "jellium._core"; }

// A one-dimensional array as a span. It is copied if it is misaligned.
class CheckedArray {
  public:
    static constexpr size_t any_size = ~size_t{0};
    enum class Allowed { finite, infinity, anything };

    CheckedArray(const Array& array, const char* name, size_t size = any_size,
                 Allowed allowed = Allowed::finite);
    CheckedArray(CheckedArray&&) = default;

    const double* begin() const { return span_.data(); }
    const double* end() const { return begin() + size(); }
    size_t size() const { return span_.size(); }
    operator In() const { return span_; }

  private:
    Field copy_;
    In span_;
};

// A new array that `fill` writes with the GIL released.
template <class Fill> Array computed(size_t size, Fill fill) {
    Array array(static_cast<py::ssize_t>(size));
    const Out out(array.mutable_data(), size);
    {
        const Unlocked unlocked;
        fill(out);
    }
    return array;
}

inline Array copy_of(In values) {
    return Array(static_cast<py::ssize_t>(values.size()), values.data());
}

// A Python function of an array, which a kernel may call, copy and destroy without the GIL.
Function to_function(const py::function& f,
                     CheckedArray::Allowed allowed = CheckedArray::Allowed::finite);

// f at an array of any shape, whose elements are finite or +inf, with the GIL released.
py::object evaluated(const Function& f, const Array& at);

// A value for each element of the `model`, in its shape. A model with no axes gives a float.
py::object shaped_like(const Array& model, Array values);

void bind_kernels(py::module_& module);
void bind_gas(py::module_& module);
void bind_curves(py::module_& module);
void bind_theories(py::module_& module);
void bind_input(py::module_& module);
void bind_trials(py::module_& module);
void bind_studies(py::module_& module);
void bind_exports(py::module_& module);
void bind_monte_carlo(py::module_& module);
void bind_calibration(py::module_& module);
void bind_probes(py::module_& module);

} // namespace jellium
