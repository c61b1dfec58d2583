// Immutable tables that every solve in the process may share, which changes no result.
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

namespace jellium {

// A benchmark of a first use raises this, and every cache then starts afresh.
inline std::atomic<int> cache_generation = 0;

// Keeps the `capacity` values that were used last. Make one with `new` and never delete it, since a
// daemon thread may still be solving as the process exits.
template <class Key, class Value> class Cache {
  public:
    using Shared = std::shared_ptr<const Value>;

    explicit Cache(std::size_t capacity) : capacity_(capacity) {}

    // A value that is too large to `keep` is made afresh each time.
    template <class Make> Shared get(const Key& key, Make make, bool keep = true) {
        if (!keep) return std::make_shared<const Value>(make());
        if (Shared known = find(key)) return known;
        Shared made = std::make_shared<const Value>(make());
        if (const std::unique_lock lock(latch_, std::try_to_lock); lock) {
            entries_.insert(entries_.begin(), {key, made});
            if (entries_.size() > capacity_) entries_.pop_back();
        }
        return made;
    }

  private:
    // A fork can leave a lock held for ever. So a thread gives up after a while, and makes its own.
    struct Latch {
        bool try_lock() {
            for (int attempt = 0; attempt < 10000; ++attempt)
                if (!held.exchange(true)) return true;
            return false;
        }
        void unlock() { held = false; }
        std::atomic<bool> held = false;
    };
    struct Entry {
        Key key;
        Shared value;
    };

    Shared find(const Key& key) {
        const std::unique_lock lock(latch_, std::try_to_lock);
        if (!lock) return nullptr;
        if (std::exchange(generation_, cache_generation) != cache_generation) entries_.clear();
        const auto found = std::ranges::find(entries_, key, &Entry::key);
        if (found == entries_.end()) return nullptr;
        std::rotate(entries_.begin(), found, found + 1);
        return entries_.front().value;
    }

    std::size_t capacity_;
    int generation_ = 0;
    Latch latch_;
    std::vector<Entry> entries_; // the last used first
};

} // namespace jellium
