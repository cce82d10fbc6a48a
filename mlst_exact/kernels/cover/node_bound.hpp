// The result of bounding a node, and the effort to spend on it.
#pragma once

#include "core/graph.hpp"
#include "cover/lanes.hpp"

namespace mlst {

// Weights become 16-bit costs as floor(weight * factor / 2^shift). Rounding down keeps bounds
// valid.
struct CostScale {
    static constexpr int top = 4096;
    int factor = 1, shift = 0;

    CostScale() = default;
    explicit CostScale(Weight heaviest) {
        while (heaviest >> shift > top) ++shift;
        factor = top / static_cast<int>(std::max<Weight>(heaviest >> shift, 1));
    }
    // An allowance can be 2^60 beside columns of weight one. It then saturates, far above any
    // bound, since a bound is a sum in 32 bits.
    Weight operator()(Weight weight) const {
        return std::min(weight, most_weight / factor) * factor >> shift;
    }
    // The least weight that scales to this cost, or less if that is past all weights.
    Weight unscale_up(Weight cost) const {
        return ((std::min(cost, most_weight >> shift) << shift) + factor - 1) / factor;
    }
};

// What a proof needs of a forest bound beyond the rows' multipliers.
struct ForestTerms {
    int count = 0;
    std::vector<int> degrees;  // pairs of a vertex and its price
    std::vector<int> splits;   // pairs of an edge and the part of its gain that its lower end takes
};

// The columns that complete the node cost at least `value` together, and at least its reduced cost
// more if a given column is among them. A negative value says that nothing is known.
struct NodeBound {
    CostScale scale;
    Weight value = -1;
    std::vector<Lane> multiplier, reduced_cost;
    bool is_forest = false;
    ForestTerms forest;  // kept only for a proof

    void make_room(std::size_t slots) {
        if (multiplier.size() < slots) multiplier.resize(slots), reduced_cost.resize(slots);
    }
};

struct Effort {
    int least_steps, most_steps;
    // Stepping goes on while the bound is within this many heaviest columns of closing the node.
    // The figure falls to zero at the last step.
    float hope;

    bool is_spent(int step, Weight shortfall) const {
        const float left = static_cast<float>(most_steps - step) / static_cast<float>(most_steps);
        return step >= most_steps || (step >= least_steps &&
                                      static_cast<float>(shortfall) > hope * left * CostScale::top);
    }
};

}  // namespace mlst
