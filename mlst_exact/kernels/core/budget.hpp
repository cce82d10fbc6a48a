// The deadline and stop flag that every kernel polls.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <memory>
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
    void stop() { flags_.back()->store(true); }
    double remaining() const {
        for (const auto& flag : flags_)
            if (flag->load(std::memory_order_relaxed)) return 0;
        return std::max(0.0, deadline_ - clock_seconds());
    }
    bool expired() const { return remaining() <= 0; }

private:
    using Flag = std::shared_ptr<std::atomic<bool>>;
    static Flag new_flag() { return std::make_shared<std::atomic<bool>>(false); }

    double deadline_;
    std::vector<Flag> flags_;
};

}  // namespace mlst
