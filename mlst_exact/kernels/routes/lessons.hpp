// The rows that a cover search has learnt of the routes. Its next run starts with them.
#pragma once

#include <mutex>

#include "routes/oracle.hpp"

namespace mlst {

class Lessons {
public:
    // It starts with the rows that the required vertices miss.
    explicit Lessons(const Instance& instance);

    // Any thread may call it. Returns whether so much is new that a fresh run would pay.
    bool add(const std::vector<RouteRow>& rows);
    // The shortest rows, without those that hold another. No run may be under way.
    const std::vector<RouteRow>& sifted();

private:
    std::mutex mutex_;
    const int size_;
    std::vector<RouteRow> rows_, fresh_;
    std::size_t due_ = 0;  // fresh rows
};

}  // namespace mlst
