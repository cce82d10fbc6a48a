// Sorts the vertices into classes by the components of some relays that they are in or beside. Two
// have a route through those relays exactly if their classes share a component.
#pragma once

#include "core/graph.hpp"

namespace mlst {

class Hearing {
public:
    std::vector<int> class_of;  // 0 hears nothing

    // `failed` does not relay, and the arcs that are down carry nothing.
    void find(const Graph& graph, const Mask& relays, int failed, const Mask& is_down) {
        class_of.assign(graph.size(), 0);
        classes_.assign(1, {});
        waiting_ = relays;
        if (failed >= 0) waiting_[failed] = false;
        for (int start = 0; start < graph.size(); ++start) {
            if (!std::exchange(waiting_[start], false)) continue;
            queue_.assign(1, start), hear(start, start);
            for (std::size_t head = 0; head < queue_.size(); ++head)
                for (int arc = graph.offsets[queue_[head]]; arc < graph.offsets[queue_[head] + 1];
                     ++arc) {
                    if (is_down[arc]) continue;
                    const int u = graph.targets[arc];
                    hear(u, start);
                    if (waiting_[u]) waiting_[u] = false, queue_.push_back(u);
                }
        }
    }

    bool share(int first, int second) const {
        while (first && second && classes_[first].last != classes_[second].last)
            classes_[first].last > classes_[second].last ? first = classes_[first].rest
                                                         : second = classes_[second].rest;
        return first && second;
    }
    bool joins(int a, int b) const { return share(class_of[a], class_of[b]); }

private:
    // A class is an earlier one with a further component, which goes by its first vertex.
    struct Class {
        int rest = 0, last = -1, wider = 0;
    };

    void hear(int v, int component) {
        const int own = class_of[v];
        if (classes_[own].last == component) return;
        if (classes_[classes_[own].wider].last != component)
            classes_[own].wider = static_cast<int>(classes_.size()),
            classes_.push_back({own, component, 0});
        class_of[v] = classes_[own].wider;
    }

    std::vector<Class> classes_;
    std::vector<int> queue_;
    Mask waiting_;
};

}  // namespace mlst
