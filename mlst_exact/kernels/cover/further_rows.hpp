// Lets the cover search look for backbones with a further property. Each thread has one of these.
#pragma once

#include "core/graph.hpp"

namespace mlst {

class FurtherRows {
public:
    // Every wanted backbone that holds the chosen vertices, and only usable ones, meets each of
    // these in a vertex that is not yet chosen.
    using Sets = std::vector<std::vector<int>>;

    virtual ~FurtherRows() = default;
    // There is none only if this backbone is wanted, and it then counts as found.
    virtual Sets missed_by(const Mask& chosen, const Mask& usable) = 0;
    virtual Weight best_cost() const = 0;
};

}  // namespace mlst
