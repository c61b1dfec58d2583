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
    const std::shared_ptr<py::function> shared(new py::function(f), [](py::function* unused) {
        const Locked locked;
        delete unused;
    });
    return [shared, allowed](In x) {
        const Locked locked;
        const Array result((*shared)(copy_of(x)));
        const CheckedArray values(result, "the function", x.size(), allowed);
        return copied(values);
    };
}

Array evaluated(const Function& f, const Array& at) {
    const Array flat(Array(at).reshape({at.size()}));
    const CheckedArray x(flat, "the argument", CheckedArray::any_size,
                         CheckedArray::Allowed::infinity);
    Array values = computed(x.size(), [&](Out out) { std::ranges::copy(f(x), out.begin()); });
    if (at.ndim() == 1) return values;
    return Array(values.reshape(std::vector<py::ssize_t>(at.shape(), at.shape() + at.ndim())));
}

} // namespace jellium
