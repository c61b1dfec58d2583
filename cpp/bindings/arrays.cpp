#include "bindings/arrays.hpp"

#include <algorithm>
#include <cstring>

namespace jellium {

Samples::Samples(const Array& array, const char* name, size_t size, Infinity infinity) {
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
    if (all_finite(values)) return;
    for (size_t i = 0; i < count; ++i)
        if (!std::isfinite(values[i]) && !(infinity == Infinity::allowed && values[i] > 0))
            refuse(" must be finite, but element " + std::to_string(i) + " is " +
                   std::to_string(values[i]));
}

Function to_function(const py::function& f, Samples::Infinity infinity) {
    return [f, infinity](In x) {
        const Array result(f(copy_of(x)));
        const Samples values(result, "the function", x.size(), infinity);
        return Field(values.begin(), values.end());
    };
}

Array read_only_view(In field, py::handle owner) {
    Array array(static_cast<py::ssize_t>(field.size()), field.data(), owner);
    py::detail::array_proxy(array.ptr())->flags &= ~py::detail::npy_api::NPY_ARRAY_WRITEABLE_;
    return array;
}

Rule to_rule(const RuleArrays& arrays, double upper) {
    const Samples nodes(arrays.first, "nodes"), weights(arrays.second, "weights", nodes.size());
    require(nodes.size() > 0 && nodes.size() <= 4096, "a rule must have 1 to 4096 nodes");
    require(std::ranges::all_of(nodes, [=](double x) { return x > 0 && x < upper; }) &&
                std::ranges::all_of(weights, [](double w) { return w > 0; }),
            "a rule's nodes must lie inside its interval, and its weights must be positive");
    return {{nodes.begin(), nodes.end()}, {weights.begin(), weights.end()}};
}

} // namespace jellium
