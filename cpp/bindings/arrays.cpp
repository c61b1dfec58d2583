#include "bindings/arrays.hpp"

#include <algorithm>
#include <cstring>

#include "support/points.hpp"

namespace jellium {

CheckedArray::CheckedArray(const Array& array, const char* name, size_t size, Allowed allowed) {
    const auto refuse = [&](const std::string& why) { throw std::invalid_argument(name + why); };
    const size_t count = size_t(array.size());
    if (array.ndim() != 1)
        refuse(" must be one-dimensional, not of " + std::to_string(array.ndim()) + " dimensions");
    if (size != any_size && count != size)
        refuse(" must have " + std::to_string(size) + " elements, not " + std::to_string(count));
    const void* data = static_cast<const py::array&>(array).data();
    if (reinterpret_cast<std::uintptr_t>(data) % alignof(double) != 0 && count > 0) {
        copy_.resize(count);
        data = std::memcpy(copy_.data(), data, count * sizeof(double));
    }
    const In values = span_ = {static_cast<const double*>(data), count};
    if (allowed == Allowed::anything || all_finite(values)) return;
    for (size_t i = 0; i < count; ++i)
        if (!std::isfinite(values[i]) && !(allowed == Allowed::infinity && values[i] > 0))
            refuse(" must be finite, but element " + std::to_string(i) + " is " +
                   std::to_string(values[i]));
}

Function to_function(const py::function& f, CheckedArray::Allowed allowed) {
    return [callback = Callback(f), allowed](In x) {
        return callback.with([&](const py::function& function) {
            const Array result(function(copy_of(x)));
            return copied(CheckedArray(result, "the function", x.size(), allowed));
        });
    };
}

py::object evaluated(const Function& f, const Array& at) {
    const Array flat(Array(at).reshape({at.size()}));
    const CheckedArray x(flat, "the argument", CheckedArray::any_size,
                         CheckedArray::Allowed::infinity);
    Array values = computed(x.size(), [&](Out out) { std::ranges::copy(f(x), out.begin()); });
    return shaped_like(at, std::move(values));
}

py::object shaped_like(const Array& model, Array values) {
    if (model.ndim() == 0) return py::float_(values.at(0));
    if (model.ndim() == 1) return values;
    return values.reshape(std::vector<py::ssize_t>(model.shape(), model.shape() + model.ndim()));
}

} // namespace jellium
