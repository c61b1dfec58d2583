#include "support/cache.hpp"

#include <atomic>
#include <list>
#include <mutex>

namespace jellium {
namespace {

// A fork can leave a lock held for ever. So a thread gives up after a while, and makes its own
// table.
struct Latch {
    bool try_lock() {
        for (int attempt = 0; attempt < 10000; ++attempt)
            if (!held.exchange(true)) return true;
        return false;
    }
    void unlock() { held = false; }
    std::atomic<bool> held = false;
};

struct Store {
    Latch latch;
    std::list<CacheEntry> entries; // the last used first
    std::atomic<size_t> bytes = 0;

    // They are returned, to be destroyed outside the lock.
    std::list<CacheEntry> shrink_to(size_t most) {
        std::list<CacheEntry> dropped;
        while (bytes > most) {
            bytes -= entries.back().bytes;
            dropped.splice(dropped.end(), entries, std::prev(entries.end()));
        }
        return dropped;
    }
};

// It is never deleted, since a daemon thread may still be solving as the process exits.
Store& the_store = *new Store;

} // namespace

std::shared_ptr<const void> find_cached(const void* kind, const void* key,
                                        bool (*equal)(const void*, const void*)) {
    const std::unique_lock lock(the_store.latch, std::try_to_lock);
    if (!lock) return nullptr;
    auto& entries = the_store.entries;
    for (auto entry = entries.begin(); entry != entries.end(); ++entry) {
        if (entry->kind != kind || !equal(entry->key.get(), key)) continue;
        entries.splice(entries.begin(), entries, entry);
        return entry->value;
    }
    return nullptr;
}

void keep_cached(CacheEntry entry) {
    if (entry.bytes > largest_cached) return;
    std::list<CacheEntry> dropped;
    if (const std::unique_lock lock(the_store.latch, std::try_to_lock); lock) {
        the_store.bytes += the_store.entries.emplace_front(std::move(entry)).bytes;
        dropped = the_store.shrink_to(most_cached_bytes);
    }
}

size_t cached_bytes() { return the_store.bytes; }

void empty_cache() {
    std::list<CacheEntry> dropped;
    if (const std::unique_lock lock(the_store.latch, std::try_to_lock); lock)
        dropped = the_store.shrink_to(0);
}

} // namespace jellium
