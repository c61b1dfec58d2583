#include "support/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <future>
#include <numeric>
#include <system_error>

#include "support/interrupt.hpp"

namespace jellium {

void parallel_for(size_t count, size_t threads, const std::function<void(size_t)>& task) {
    std::atomic<size_t> next = 0;
    const auto work = [&] {
        try {
            for (size_t i; (i = next++) < count;) task(i);
        } catch (...) {
            next = count;
            throw;
        }
    };
    Stop stop;
    std::vector<std::future<void>> helpers;
    const auto start_helpers = [&] {
        try {
            for (size_t t = 1; t < std::min(threads, count); ++t)
                helpers.push_back(std::async(std::launch::async, [&] {
                    stop.watch();
                    work();
                }));
        } catch (const std::system_error&) { // no more threads to be had: those started will do
        }
    };
    try {
        start_helpers();
        work();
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
