// The problem that is left when a backbone is fixed outside some vertices, the window.
//
// Each component of the relays outside becomes one free relay. A served vertex outside that no
// relay outside dominates becomes a forced leaf. All else outside is dropped.
#pragma once

#include "core/floods.hpp"

namespace mlst {

class WindowCutter {
public:
    explicit WindowCutter(const Instance& instance)
        : instance_(instance), floods_(instance), name_(instance.size(), unnamed) {}

    // The window's vertices come first, in their order. None may be a forced leaf or a free relay.
    Instance cut(const std::vector<int>& window, const Mask& backbone);

private:
    static constexpr int unnamed = -1;

    int give_name(int v, int name);

    const Instance& instance_;
    Floods floods_;
    std::vector<int> name_, named_;
};

}  // namespace mlst
