// Independent tasks on several threads. Threads live only for a call, so a process may fork between
// calls.
#pragma once

#include <functional>

#include "support/field.hpp"

namespace jellium {

// Threads that each take whole jobs from one queue, such as the solves of a scan. Once the queue is
// empty, the jobs that are left borrow the cores of those that have ended.
class Team {
  public:
    // From now on, the calling thread's kernels obey `stop`, and may borrow.
    void join() const;
    void lend(int cores) { *idle_cores_ += cores; }

    Stop stop;

  private:
    std::shared_ptr<std::atomic<int>> idle_cores_ = std::make_shared<std::atomic<int>>(0);
};

// task(i) for i < count. The calling thread is one of the `threads`, and any idle cores of its Team
// join in. If a task throws, the others are stopped.
void parallel_for(size_t count, size_t threads, const std::function<void(size_t)>& task);

// It is equal to the bit for any number of threads.
double parallel_sum(size_t count, size_t threads, const std::function<double(size_t)>& term);

} // namespace jellium
