// Union-find with path halving.
#pragma once

#include <algorithm>
#include <numeric>
#include <vector>

namespace mlst {

class DisjointSets {
public:
    explicit DisjointSets(int size) : leader_(size) { reset(); }

    void reset() { std::iota(leader_.begin(), leader_.end(), 0); }
    int find(int item) {
        while (leader_[item] != item) item = leader_[item] = leader_[leader_[item]];
        return item;
    }
    // False if the two were in one set already. The leader of a set is its least member.
    bool unite(int first, int second) {
        first = find(first);
        second = find(second);
        leader_[std::max(first, second)] = std::min(first, second);
        return first != second;
    }

private:
    std::vector<int> leader_;
};

}  // namespace mlst
