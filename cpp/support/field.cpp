#include "support/field.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <map>
#include <memory>
#include <new>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace jellium {
namespace {

constexpr std::align_val_t cache_line{64};

#if defined(__SANITIZE_ADDRESS__)
constexpr size_t most_kept = 0; // reuse would hide errors from the sanitizer
#else
constexpr size_t most_kept = size_t{32} << 20;
#endif

// Lists of free blocks, one for each power of two, linked through the blocks themselves. Each
// thread has its own, so there is no lock to contend for or to inherit through a fork.
struct Spares {
    std::array<void*, 64> first{};
    size_t bytes = 0;

    void*& list(size_t size) { return first[size_t(std::countr_zero(size))]; }

    ~Spares() {
        for (void*& head : first)
            while (head)
                ::operator delete(std::exchange(head, *static_cast<void**>(head)), cache_line);
        closed = true;
    }
    static inline thread_local bool closed = false; // arrays may outlive their thread's lists
};

// A larger block is better given back, so that a large solve holds no more than it uses.
constexpr size_t large = size_t{2} << 20, largest_kept = std::min(large, most_kept);
constexpr size_t many_pages = size_t{64} << 10;

size_t padded(size_t bytes) {
    return bytes == 0 || bytes > largest_kept ? bytes : std::bit_ceil(std::max<size_t>(bytes, 64));
}

Spares* spares_for(size_t bytes) {
    if (bytes == 0 || bytes > largest_kept || Spares::closed) return nullptr;
    thread_local Spares spares;
    return &spares;
}

// Much of a solve on a new or large grid would go to the faults of small pages, one at a time. This
// is only advice, which an old or other system does without.
enum class Pages { huge, all_at_once };

void ask_for([[maybe_unused]] Pages pages, [[maybe_unused]] void* start,
             [[maybe_unused]] size_t bytes) {
#if defined(MADV_HUGEPAGE)
    constexpr size_t page = 4096;
    constexpr int populate_write = 23; // from Linux 5.14 on, and so not in every header
    const size_t skipped = page - reinterpret_cast<std::uintptr_t>(start) % page;
    madvise(static_cast<char*>(start) + skipped, (bytes - skipped) / page * page,
            pages == Pages::huge ? MADV_HUGEPAGE : populate_write);
#endif
}

// glibc cannot put an aligned block in the gap that another of its size has left, so the memory of
// repeated large solves would creep up. Such blocks are aligned here, and have this just before
// them.
struct LargeHeader {
    size_t capacity;
    void* whole;
};
LargeHeader& header_of(void* block) { return static_cast<LargeHeader*>(block)[-1]; }

// The large blocks that this thread has freed while it holds on to them, by their capacity.
thread_local std::multimap<size_t, void*>* held = nullptr;

void* new_block(size_t bytes) {
    if (bytes <= large) return ::operator new(bytes, cache_line);
    if (held)
        if (const auto fit = held->lower_bound(bytes); fit != held->end())
            return held->extract(fit).mapped();
    const auto line = size_t(cache_line);
    char* const whole = static_cast<char*>(::operator new(bytes + 2 * line));
    ask_for(Pages::huge, whole, bytes);
    void* const block = whole + 2 * line - reinterpret_cast<std::uintptr_t>(whole) % line;
    header_of(block) = {bytes, whole};
    return block;
}

void delete_block(void* block, size_t bytes) {
    if (bytes <= large) return ::operator delete(block, cache_line);
    if (held)
        held->emplace(header_of(block).capacity, block);
    else
        ::operator delete(header_of(block).whole);
}

thread_local std::ptrdiff_t taken = 0;

} // namespace

std::ptrdiff_t bytes_taken() { return taken; }

void hold_large_blocks(bool hold) {
    if (const std::unique_ptr<std::multimap<size_t, void*>> before{std::exchange(held, nullptr)})
        for (const auto& [capacity, block] : *before) delete_block(block, capacity);
    if (hold && most_kept > 0) held = new std::multimap<size_t, void*>;
}

bool all_finite(In values) {
    return sum(values.size(), [=](size_t i) { return values[i] - values[i]; }) == 0;
}

void* take_block(size_t wanted) {
    if (wanted > large) checkpoint(wanted); // fresh pages can take longer than the work on them
    const size_t bytes = padded(wanted);
    taken += std::ptrdiff_t(bytes);
    Spares* spares = spares_for(bytes);
    if (!spares || !spares->list(bytes)) {
        void* const block = new_block(bytes);
        if (wanted >= many_pages && bytes <= large) ask_for(Pages::all_at_once, block, wanted);
        return block;
    }
    void*& head = spares->list(bytes);
    spares->bytes -= bytes;
    return std::exchange(head, *static_cast<void**>(head));
}

void return_block(void* block, size_t bytes) {
    bytes = padded(bytes);
    taken -= std::ptrdiff_t(bytes);
    Spares* spares = spares_for(bytes);
    if (!spares || spares->bytes + bytes > most_kept) return delete_block(block, bytes);
    *static_cast<void**>(block) = std::exchange(spares->list(bytes), block);
    spares->bytes += bytes;
}

} // namespace jellium
