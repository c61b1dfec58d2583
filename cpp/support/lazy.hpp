// A value that is made on first use.
#pragma once

#include <atomic>
#include <functional>
#include <memory>

namespace jellium {

// Copies share the value, and threads may share them. No thread waits for another: two that come at
// once both make it, and the first to finish wins.
template <class Value> class Lazy {
  public:
    explicit Lazy(std::function<Value()> make) : slot_(std::make_shared<Slot>()) {
        slot_->make = std::move(make);
    }
    explicit Lazy(Value value) : slot_(std::make_shared<Slot>()) {
        slot_->value = new Value(std::move(value));
    }

    const Value& operator*() const {
        if (const Value* known = slot_->value) return *known;
        auto made = std::make_unique<const Value>(slot_->make());
        const Value* winner = nullptr;
        return slot_->value.compare_exchange_strong(winner, made.get()) ? *made.release() : *winner;
    }
    const Value* operator->() const { return &**this; }

  private:
    struct Slot {
        std::function<Value()> make;
        std::atomic<const Value*> value = nullptr;
        ~Slot() { delete value.load(); }
    };
    std::shared_ptr<Slot> slot_;
};

} // namespace jellium
