// A list of slot sets that can be searched, sixteen at a time, for those that avoid a given set.
#pragma once

#include "tree_dp/table.hpp"

namespace mlst {

class SlotSets {
public:
    std::size_t size() const { return size_; }
    void clear() { size_ = 0; }
    void push_back(Slots slots) {
        if (size_ + block >= sets_.size()) sets_.resize(2 * (size_ + block));
        sets_[size_++] = slots;
    }
    Slots& operator[](std::size_t i) { return sets_[i]; }

    // Visits the positions from `first` on, until a visit returns true. Returns whether one did.
    template <class Visit>
    bool any_disjoint(std::size_t first, Slots other, Visit visit) const {
        for (; first < size_; first += block) {
            const Slots* const sets = sets_.data() + first;
            Slots hits = 0;
#pragma GCC unroll 1
            for (std::size_t i = 0; i < block; ++i) hits |= bit[i] & -Slots{!(sets[i] & other)};
            if (size_ - first < block) hits &= bit[size_ - first] - 1;
            for (; hits; hits &= hits - 1)
                if (visit(first + std::countr_zero(hits))) return true;
        }
        return false;
    }

private:
    static constexpr std::size_t block = 16;
    // A shift by the loop's counter would keep the loop from being vectorised.
    static constexpr Slots bit[block] = {1,   2,   4,    8,    16,   32,   64,    128,
                                         256, 512, 1024, 2048, 4096, 8192, 16384, 32768};

    std::vector<Slots> sets_;
    std::size_t size_ = 0;
};

}  // namespace mlst
