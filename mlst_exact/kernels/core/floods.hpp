// Tells apart the components that some seeds lie in. They flood in turn and the last flood is not
// finished, so the largest component costs little.
#pragma once

#include "core/disjoint_sets.hpp"
#include "core/graph.hpp"

namespace mlst {

class Floods {
public:
    explicit Floods(const Graph& graph) : graph_(graph), seed_of_(graph.size(), -1) {}

    // The seeds must differ, and be inside.
    template <class Inside>
    void run(const std::vector<int>& seeds, Inside is_inside) {
        for (int v : reached_) seed_of_[v] = -1;
        reached_ = seeds;
        const int count = static_cast<int>(seeds.size());
        for (int i = 0; i < count; ++i) seed_of_[seeds[i]] = i;
        parts_ = DisjointSets(count);
        std::vector<int> queued(count, 1);
        for (int head = 0, running = count; running > 1; ++head) {
            int own = parts_.find(seed_of_[reached_[head]]);
            for (int u : graph_.neighbours(reached_[head])) {
                if (!is_inside(u)) continue;
                if (seed_of_[u] < 0) {
                    add(u, own), ++queued[own];
                } else if (const int other = parts_.find(seed_of_[u]); parts_.unite(own, other)) {
                    const int both = queued[own] + queued[other];
                    queued[own = parts_.find(own)] = both;
                    --running;
                }
            }
            running -= --queued[own] == 0;
        }
        largest_ = 0;
        for (int i = 0; i < count; ++i)
            if (parts_.find(i) == i && queued[i] > 0) largest_ = i;
    }

    // A part goes by the position of one of its seeds. Any vertex that was not reached counts to
    // the unfinished one.
    int part_of(int v) { return seed_of_[v] < 0 ? largest() : parts_.find(seed_of_[v]); }
    int largest() { return parts_.find(largest_); }
    const std::vector<int>& reached() const { return reached_; }
    void add(int v, int part) { seed_of_[v] = part, reached_.push_back(v); }
    void join(int first, int second) { parts_.unite(first, second); }

private:
    const Graph& graph_;
    std::vector<int> seed_of_, reached_;
    DisjointSets parts_{0};
    int largest_ = 0;
};

}  // namespace mlst
