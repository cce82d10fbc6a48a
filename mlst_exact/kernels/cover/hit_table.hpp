// Weighted rows with a lane for each column. To take a few of them off a sum is several times
// sooner than to sum the others from their bits.
#pragma once

#include "cover/shared_search.hpp"

namespace mlst {

template <class Lanes>
class HitTable {
public:
    static bool fits(const BitMatrix& rows) { return rows.data.size() <= 1 << 15; }

    // Call it whenever the rows or their weights have changed.
    void clear(const BitMatrix& rows) {
        place_.assign(rows.lines, -1);
        blocks_.clear();
    }

    // `rest` becomes `hits` less the selected rows.
    void subtract(Lane* rest, const Lane* hits, const BitMatrix& rows, const Word* selected,
                  const Lane* weights) {
        places_.clear();
        for_each_bit(selected, words_for(rows.lines), [&](int r) {
            if (place_[r] < 0) add_row(rows, r, weights[r]);
            places_.push_back(place_[r]);
        });
        using Sixteen [[gnu::vector_size(32)]] = Lane;
        for (int w = 0; w < rows.words; ++w) {
            const Block* const blocks = blocks_.data();
            Sixteen sums[4], line;
            for (int k = 0; k < 4; ++k) std::memcpy(&sums[k], hits + 64 * w + 16 * k, sizeof line);
            for (int place : places_) {
                for (int k = 0; k < 4; ++k) {
                    std::memcpy(&line, blocks[place + w].lanes + 16 * k, sizeof line);
                    sums[k] -= line;
                }
            }
            for (int k = 0; k < 4; ++k) std::memcpy(rest + 64 * w + 16 * k, &sums[k], sizeof line);
        }
    }

private:
    struct alignas(64) Block {
        Lane lanes[64];
    };

    void add_row(const BitMatrix& rows, int r, Lane weight) {
        place_[r] = static_cast<int>(blocks_.size());
        blocks_.resize(blocks_.size() + rows.words);
        for_each_bit(rows[r], rows.words,
                     [&](int j) { blocks_[place_[r] + j / 64].lanes[j % 64] = weight; });
    }

    std::vector<Block> blocks_;
    std::vector<int> place_, places_;  // of first blocks: by row, and of the rows in hand
};

}  // namespace mlst
