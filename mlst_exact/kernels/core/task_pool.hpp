// Hands subproblems from busy threads to idle ones, and tells when none is left.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <vector>

#include "core/threads.hpp"

namespace mlst {

template <class Node>
class TaskPool {
public:
    bool wants_work() const { return shortage_.load(std::memory_order_relaxed) > 0; }
    bool abandoned() const { return abandoned_.load(std::memory_order_relaxed); }

    void give(Node node) {
        const std::lock_guard lock(mutex_);
        tasks_.push_back(std::move(node));
        ++unfinished_;
        --shortage_;
        changed_.notify_one();
    }
    // Waits for a task. False when the search is over.
    bool take(Node& node) {
        std::unique_lock lock(mutex_);
        ++shortage_;
        changed_.wait(lock, [&] { return !tasks_.empty() || unfinished_ == 0 || abandoned(); });
        if (tasks_.empty() || abandoned()) return false;
        node = std::move(tasks_.back());
        tasks_.pop_back();
        return true;
    }
    void finish_task() {
        const std::lock_guard lock(mutex_);
        if (--unfinished_ == 0) changed_.notify_all();
    }
    // Runs work(0, start_helpers) here, which may start work(1, ...) and on, on the other threads.
    template <class Work>
    void work_on_threads(int threads, Work work) {
        const auto guarded = [&](int number, const std::function<void()>& start_helpers) {
            try {
                work(number, start_helpers);
            } catch (...) {
                abandon();
                throw;
            }
        };
        std::vector<std::future<void>> helpers;
        guarded(0, [&] {
            for (int number = 1 + static_cast<int>(helpers.size()); number < threads; ++number)
                helpers.push_back(launch([&, number] { guarded(number, [] {}); }));
        });
        for (auto& helper : helpers) helper.get();
    }
    // Call it once all threads have ended.
    const std::vector<Node>& untaken() const { return tasks_; }
    void abandon() {
        const std::lock_guard lock(mutex_);
        abandoned_ = true;
        changed_.notify_all();
    }

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<Node> tasks_;
    int unfinished_ = 0;
    std::atomic<int> shortage_{0};
    std::atomic<bool> abandoned_{false};
};

}  // namespace mlst
