// The LP's costs: weights over a power of two, so that the median is near one. Under a budget that
// holds for what a relay is worth.
#pragma once

#include <bit>

#include "steiner/arc_graph.hpp"

namespace mlst {

class Costs {
public:
    // Costs and prices are capped here. A lower cost keeps every bound valid.
    static constexpr float most = 1 << 12;
    int shift = 0;

    explicit Costs(const ArcGraph& graph) : graph_(graph) {
        std::vector<Weight> weights;
        for (int v = 0; v < graph.size(); ++v)
            if (graph.weight(v) > 0) weights.push_back(graph.weight(v));
        if (graph.instance.limit && graph.instance.limit->is_on_cost)
            weights.assign(1, graph.worth_of_relay);
        if (weights.empty()) return;
        const auto middle = weights.begin() + std::ssize(weights) / 2;
        std::ranges::nth_element(weights, middle);
        shift = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(*middle))) - 1;
    }

    double from(Weight weight) const { return std::ldexp(static_cast<double>(weight), -shift); }
    float of(int v) const { return std::min(static_cast<float>(from(graph_.weight(v))), most); }

private:
    const ArcGraph& graph_;
};

}  // namespace mlst
