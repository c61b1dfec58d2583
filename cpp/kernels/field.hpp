// Arrays of samples, and the two loops that the compiler vectorises for every kernel.
#pragma once

#include <cstddef>
#include <new>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

namespace jellium {

using std::size_t;
using std::numbers::pi;

// Aligns to a cache line, and leaves new elements unset unless they are given a value.
template <class T> struct AlignedAllocator {
    using value_type = T;
    static constexpr std::align_val_t alignment{64};

    AlignedAllocator() = default;
    template <class U> AlignedAllocator(const AlignedAllocator<U>&) {}

    T* allocate(size_t n) { return static_cast<T*>(::operator new(n * sizeof(T), alignment)); }
    void deallocate(T* p, size_t) { ::operator delete(p, alignment); }
    void construct(T*) {}
    void construct(T* p, const T& value) { *p = value; }
    bool operator==(const AlignedAllocator&) const = default;
};

using Field = std::vector<double, AlignedAllocator<double>>;
using In = std::span<const double>;
using Out = std::span<double>;

constexpr double square(double x) { return x * x; }

// body(i) for i < n. The iterations must not depend on each other.
template <class Body> [[gnu::always_inline]] inline void each(size_t n, Body body) {
#pragma omp simd
    for (size_t i = 0; i < n; ++i) body(i);
}

// The sum of term(i) for i < n, in an order that depends only on n and the instruction level.
template <class Term> [[gnu::always_inline]] inline double sum(size_t n, Term term) {
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (size_t i = 0; i < n; ++i) total += term(i);
    return total;
}

template <class Value> Field tabulate(size_t n, Value value) {
    Field field(n);
    each(n, [&](size_t i) { field[i] = value(i); });
    return field;
}

// Row `index` of an array that stores rows of `width` end to end.
template <class Array> auto row(Array& rows, size_t index, size_t width) {
    return std::span(rows).subspan(index * width, width);
}

} // namespace jellium
