// Components and their boundaries, on bitsets.
#pragma once

#include "core/bits.hpp"

namespace mlst {

// The parameter gives each instruction set a copy of its own.
template <class Lanes>
class Flood {
public:
    Bits side, boundary;

    explicit Flood(const BitMatrix& adjacency) : adjacency_(adjacency), words_(adjacency.words) {}

    // Leaves in `side` the component of `within` around `start`, and in `boundary` its boundary.
    void fill(int start, const Word* within) {
        side.assign(words_, 0);
        boundary.assign(adjacency_[start], adjacency_[start] + words_);
        set_bit(side.data(), start);
        for (bool grew = true; grew;) {
            grew = false;
            for (int w = 0; w < words_; ++w)
                while (const Word fresh = boundary[w] & within[w] & ~side[w]) {
                    grew = true;
                    side[w] |= fresh;
                    for_each_bit(&fresh, 1, [&](int i) {
                        for (int k = 0; k < words_; ++k) boundary[k] |= adjacency_[64 * w + i][k];
                    });
                }
        }
        for (int w = 0; w < words_; ++w) boundary[w] &= ~side[w];
    }

    // Uses up `vertices`. Each visit finds its component in `side` and `boundary`, and may end the
    // loop.
    template <class Visit>
    void for_each_component(Bits& vertices, Visit visit) {
        for (int w = 0; w < words_; ++w)
            while (vertices[w]) {
                fill(64 * w + std::countr_zero(vertices[w]), vertices.data());
                for (int k = 0; k < words_; ++k) vertices[k] &= ~side[k];
                if (!visit()) return;
            }
    }

private:
    const BitMatrix& adjacency_;
    const int words_;
};

}  // namespace mlst
