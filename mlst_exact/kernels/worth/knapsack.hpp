// The fractional knapsack, whose critical ratio is the best price for the limit's row.
#pragma once

#include "core/graph.hpp"

namespace mlst {

struct Ware {
    double ratio;  // of its gain to its load
    Weight load;
    int name;
};

// Moves to the front the best wares that fit whole, and takes their loads from the room. Returns
// their number. The next one is the best of the others.
inline std::size_t pack(std::vector<Ware>& wares, Weight& room) {
    auto first = wares.begin(), last = wares.end();
    const auto is_better = [](const Ware& a, const Ware& b) { return a.ratio > b.ratio; };
    while (first != last) {
        // Under equal loads this guess is right.
        const Weight guess = room / std::max(first->load, Weight{1});
        const auto middle = first + (first == wares.begin() && last == wares.end()
                                         ? std::min<Weight>(guess, last - first - 1)
                                         : (last - first) / 2);
        std::nth_element(first, middle, last, is_better);
        Weight load = 0;
        for (auto ware = first; ware != middle; ++ware) load += ware->load;
        if (load > room) {
            last = middle;
            continue;
        }
        room -= load, first = middle;
        if (first->load > room) break;
        room -= first++->load;
    }
    return first - wares.begin();
}

// A price for each unit of load. Whatever fits into a room pays no more than that is allowed.
class Toll {
public:
    Toll() = default;
    Toll(std::vector<Ware> wares, Weight room) {
        const std::size_t taken = pack(wares, room);
        rate_ = taken < wares.size() ? wares[taken].ratio : 0;
    }

    double rate() const { return rate_; }
    Weight on(Weight load) const {
        return std::min(floor_to_weight(rate_ * static_cast<double>(load) * (1 - margin)), most);
    }
    // It saturates at `most_weight`.
    Weight allowance(Weight room) const {
        return floor_to_weight(std::ceil(rate_ * static_cast<double>(room) * (1 + margin)));
    }

private:
    static constexpr double margin = 0x1p-50;
    static constexpr Weight most = Weight{1} << 58;

    double rate_ = 0;
};

}  // namespace mlst
