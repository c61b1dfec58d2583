// Checked conversions between NumPy arrays and the kernels' spans.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <cmath>
#include <cstdint>

#include "bindings/interpreter.hpp"
#include "hnc/gas_tables.hpp"
#include "numerics/quadrature.hpp"
#include "numerics/restart.hpp"

namespace jellium {

namespace py = pybind11;
using namespace py::literals;

// Lists and other real dtypes are converted. Complex numbers and text are refused.
using Array = py::array_t<double, py::array::c_style>;

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

inline const Restart& or_cold(const Restart* restart) {
    static const Restart& cold =
        *new Restart; // never destroyed, as a daemon thread may be reading it
    return restart ? *restart : cold;
}

inline void require_same_seas(const GasTables& tables, const Gas& gas) {
    require(tables.density == gas.ideal.density && tables.ideal.slope == gas.ideal.slope,
            "the tables must be those of the gas");
}

// A one-dimensional array without NaN, as a span. It is copied if it is misaligned.
class Samples {
  public:
    static constexpr size_t any_size = ~size_t{0};
    enum class Infinity { refused, allowed };

    Samples(const Array& array, const char* name, size_t size = any_size,
            Infinity infinity = Infinity::refused);
    Samples(Samples&&) = default;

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

// A Python function of an array. The GIL must be held to call, copy or destroy the result.
Function to_function(const py::function& f,
                     Samples::Infinity infinity = Samples::Infinity::refused);

Array read_only_view(In field, py::handle owner);

// A property getter for a Field member.
template <class Owner> auto view(Field Owner::* member) {
    return [member](py::object self) {
        return read_only_view(self.cast<const Owner&>().*member, self);
    };
}

// Nodes and weights, with every node inside (0, upper).
using RuleArrays = std::pair<Array, Array>;
Rule to_rule(const RuleArrays& arrays, double upper = 1);

void bind_transforms(py::module_& module);
void bind_functions(py::module_& module);
void bind_gas(py::module_& module);
void bind_hnc(py::module_& module);
void bind_optimal(py::module_& module);
void bind_response(py::module_& module);
void bind_diagrams(py::module_& module);

} // namespace jellium
