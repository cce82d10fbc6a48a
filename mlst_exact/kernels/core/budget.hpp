// The deadline and stop flag that every kernel polls. A poll also waits while the budget is
// paused, so any kernel can be paused and resumed without knowing of it.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <limits>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <vector>

namespace mlst {

inline double clock_seconds() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

class Budget {
public:
    explicit Budget(double seconds) : deadline_(clock_seconds() + seconds), flags_{new_flag()} {}

    // A shorter budget. It ends when this one does, and stopping it leaves this one running.
    Budget slice(double seconds) const {
        Budget part = *this;
        part.deadline_ = std::min(deadline_, clock_seconds() + seconds);
        part.flags_.push_back(new_flag());
        return part;
    }
    // A budget without a deadline, which ends after so many polls, or when this one is stopped. A
    // kernel on one thread then takes the same steps on every run.
    Budget counted(std::int64_t polls) const {
        Budget part = slice(0);
        part.deadline_ = std::numeric_limits<double>::infinity();
        part.polls_ = std::make_shared<std::atomic<std::int64_t>>(polls);
        return part;
    }
    // The same budget, which can be paused by itself, together with its slices.
    Budget pausable() const {
        Budget part = slice(remaining());
        part.gates_.push_back(std::make_shared<Gate>());
        return part;
    }
    void set_paused(bool paused) {
        if (gates_.empty()) throw std::logic_error("this budget cannot be paused");
        const std::lock_guard lock(gates_.back()->mutex);
        gates_.back()->paused = paused;
        gates_.back()->changed.notify_all();
    }
    bool paused() const { return closed_gate() != nullptr; }
    void stop() { flags_.back()->store(true); }
    double remaining() const {
        if (polls_ && polls_->load(std::memory_order_relaxed) <= 0) return 0;
        for (const auto& flag : flags_)
            if (flag->load(std::memory_order_relaxed)) return 0;
        return std::max(0.0, deadline_ - clock_seconds());
    }
    // The poll: it counts, waits while the budget is paused, and says whether that has ended.
    bool must_stop() const {
        if (polls_) polls_->fetch_sub(1, std::memory_order_relaxed);
        for (Gate* gate; (gate = closed_gate()) && remaining() > 0;) {
            std::unique_lock lock(gate->mutex);
            // Neither the deadline nor a stop signals the gate.
            gate->changed.wait_for(lock, std::chrono::milliseconds(50),
                                   [&] { return !gate->paused; });
        }
        return remaining() <= 0;
    }

private:
    struct Gate {
        std::mutex mutex;
        std::condition_variable changed;
        std::atomic<bool> paused{false};
    };
    Gate* closed_gate() const {
        for (const auto& gate : gates_)
            if (gate->paused.load(std::memory_order_relaxed)) return gate.get();
        return nullptr;
    }
    using Flag = std::shared_ptr<std::atomic<bool>>;
    static Flag new_flag() { return std::make_shared<std::atomic<bool>>(false); }

    double deadline_;
    std::vector<Flag> flags_;
    std::vector<std::shared_ptr<Gate>> gates_;
    std::shared_ptr<std::atomic<std::int64_t>> polls_;
};

}  // namespace mlst
