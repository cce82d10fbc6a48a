// Branching on orbits. Once no good backbone holds the chosen vertices and v, none holds them and
// the image of v under an automorphism that maps them to themselves.
#pragma once

#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class Orbits {
public:
    explicit Orbits(const Permutations& automorphisms) : automorphisms_(automorphisms) {}

    void start(CoverNode& root) const {
        root.symmetries.resize(automorphisms_.size());
        std::iota(root.symmetries.begin(), root.symmetries.end(), 0);
        std::erase_if(root.symmetries, [&](int g) {
            bool moves = false;
            for_each_bit(root.chosen.data(), static_cast<int>(root.chosen.size()), [&](int v) {
                moves |= !has_bit(root.chosen.data(), automorphisms_[g][v]);
            });
            return moves;
        });
    }

    // The child has v chosen, and the node goes on without all of its orbit.
    void branch(CoverNode& node, int v, CoverNode& child) {
        child.symmetries.clear();
        if (node.symmetries.empty()) return;
        for (int g : node.symmetries)
            if (automorphisms_[g][v] == v) child.symmetries.push_back(g);
        in_orbit_.assign(node.chosen.size(), 0);
        for (int g : node.symmetries) set_bit(in_orbit_.data(), automorphisms_[g][v]);
        for_each_bit(node.live.data(), node.rows.words, [&](int j) {
            if (has_bit(in_orbit_.data(), node.vertex[j])) clear_bit(node.live.data(), j);
        });
    }

private:
    const Permutations& automorphisms_;
    Bits in_orbit_;
};

}  // namespace mlst
