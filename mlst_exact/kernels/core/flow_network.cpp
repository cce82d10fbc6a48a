#include "core/flow_network.hpp"

#include <stdexcept>

namespace mlst {
namespace {
constexpr double negligible = 1e-10;
}

FlowNetwork::FlowNetwork(int size, const Edges& arcs, const std::vector<double>& capacities)
    : offsets_(size + 1), outgoing_(2 * arcs.size()), level_(size) {
    for (std::size_t a = 0; a < arcs.size(); ++a) {
        head_.insert(head_.end(), {arcs[a][1], arcs[a][0]});
        capacity_.insert(capacity_.end(), {capacities.at(a), 0.0});
        for (int v : arcs[a]) ++offsets_.at(v + 1);
    }
    std::partial_sum(offsets_.begin(), offsets_.end(), offsets_.begin());
    next_ = offsets_;
    for (int a = 0; a < std::ssize(head_); ++a) outgoing_[next_[head_[a ^ 1]]++] = a;
    residual_ = capacity_;
}

void FlowNetwork::label_levels(int start, int backwards) {
    std::ranges::fill(level_, -1);
    level_.at(start) = 0;
    queue_.assign(1, start);
    for (std::size_t i = 0; i < queue_.size(); ++i)
        for (int at = offsets_[queue_[i]]; at < offsets_[queue_[i] + 1]; ++at) {
            const int arc = outgoing_[at], v = head_[arc];
            if (level_[v] >= 0 || residual_[arc ^ backwards] <= negligible) continue;
            level_[v] = level_[queue_[i]] + 1;
            queue_.push_back(v);
        }
}

Mask FlowNetwork::reachable(int start, int backwards) {
    label_levels(start, backwards);
    Mask side(level_.size());
    for (int v : queue_) side[v] = true;
    return side;
}

double FlowNetwork::augment(double limit) {
    path_.clear();
    for (int at = source_; at != sink_;) {
        if (next_[at] == offsets_[at + 1]) {
            if (path_.empty()) return 0;
            at = head_[path_.back() ^ 1];
            path_.pop_back();
            ++next_[at];
            continue;
        }
        const int arc = outgoing_[next_[at]];
        if (residual_[arc] > negligible && level_[head_[arc]] == level_[at] + 1) {
            path_.push_back(arc);
            at = head_[arc];
        } else {
            ++next_[at];
        }
    }
    for (int arc : path_) limit = std::min(limit, residual_[arc]);
    for (int arc : path_) residual_[arc] -= limit, residual_[arc ^ 1] += limit;
    return limit;
}

bool FlowNetwork::carries(int source, int sink, double demand) {
    source_ = source;
    sink_ = sink;
    residual_ = capacity_;
    while (demand > negligible) {
        label_levels(source, 0);
        if (level_.at(sink) < 0) return false;
        next_ = offsets_;
        for (double sent = 1; sent > 0 && demand > negligible; demand -= sent)
            sent = augment(demand);
    }
    return true;
}

}  // namespace mlst
