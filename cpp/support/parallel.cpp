#include "support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <numeric>
#include <system_error>

#include "support/interrupt.hpp"

namespace jellium {
namespace {

// Of the calling thread's Team, if it has one.
thread_local std::shared_ptr<std::atomic<int>> idle_cores;

// A core that is borrowed for its lifetime.
using Loan = std::shared_ptr<void>;

Loan borrow_core() {
    for (int idle = idle_cores ? idle_cores->load() : 0; idle > 0;)
        if (idle_cores->compare_exchange_weak(idle, idle - 1))
            return Loan(idle_cores.get(), [lender = idle_cores](void*) { ++*lender; });
    return nullptr;
}

} // namespace

void Team::join() const {
    stop.watch();
    idle_cores = idle_cores_;
}

void parallel_for(size_t count, size_t threads, const std::function<void(size_t)>& task) {
    std::atomic<size_t> next = 0;
    const auto do_next_task = [&] {
        const size_t i = next++;
        try {
            if (i < count) task(i);
        } catch (...) {
            next = count;
            throw;
        }
        return i < count;
    };
    Stop stop;
    std::vector<std::future<void>> helpers;
    const auto start_helper = [&](Loan loan) {
        try {
            helpers.push_back(std::async(std::launch::async, [&, loan = std::move(loan)]() mutable {
                const Loan returned_at_the_end = std::move(loan);
                stop.watch();
                while (do_next_task()) {
                }
            }));
            return true;
        } catch (const std::system_error&) { // no more threads to be had: those started will do
            return false;
        }
    };
    const auto borrow_helpers = [&] {
        for (Loan loan; next + 1 < count && (loan = borrow_core());)
            if (!start_helper(std::move(loan))) return;
    };
    try {
        for (size_t t = 1; t < std::min(threads, count) && start_helper(nullptr);) ++t;
        do borrow_helpers();
        while (do_next_task());
        // Only this thread hears Ctrl-C, so it keeps listening while it waits.
        constexpr auto patience = std::chrono::milliseconds(20);
        constexpr size_t much_work = size_t{1} << 30;
        for (auto& helper : helpers) {
            while (helper.wait_for(patience) != std::future_status::ready) checkpoint(much_work);
            helper.get();
        }
    } catch (...) {
        stop.set();
        throw;
    }
}

double parallel_sum(size_t count, size_t threads, const std::function<double(size_t)>& term) {
    std::vector<double> terms(count);
    parallel_for(count, threads, [&](size_t i) { terms[i] = term(i); });
    return std::accumulate(terms.begin(), terms.end(), 0.0);
}

} // namespace jellium
