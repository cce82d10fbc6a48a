// Dinic's maximum flow on fractional capacities, for separating cut rows.
#pragma once

#include "core/graph.hpp"

namespace mlst {

class FlowNetwork {
public:
    FlowNetwork(int size, const Edges& arcs, const std::vector<double>& capacities);

    void set_capacity(int arc, double capacity) { capacity_.at(2 * arc) = capacity; }
    // Whether the demand can be sent. If not, the two sides below describe minimum cuts.
    bool carries(int source, int sink, double demand);
    // What the last `carries` sent along this arc.
    double flow(int arc) const { return residual_.at(2 * arc + 1); }
    // The least set that holds the source (or the sink) in a minimum cut.
    Mask source_side() { return reachable(source_, 0); }
    Mask sink_side() { return reachable(sink_, 1); }

private:
    void label_levels(int start, int backwards);
    Mask reachable(int start, int backwards);
    double augment(double limit);

    // Arc 2a is the a-th arc given, and 2a + 1 is its reverse.
    std::vector<int> offsets_, outgoing_, head_, level_, next_, queue_, path_;
    std::vector<double> capacity_, residual_;
    int source_ = 0, sink_ = 0;
};

}  // namespace mlst
