// A matrix of ones, laid out for quick products. Lines of like length are summed eight abreast,
// since most have three or four entries and a loop over each would mispredict its end.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace mlst {

class SlicedMatrix {
public:
    // Line i has the entries from offsets[i] to offsets[i + 1]. Short lines are padded with
    // `zero`, a position at which every vector to multiply must be zero.
    void assign(const std::vector<int>& offsets, const std::vector<int>& entries, int zero) {
        const int count = static_cast<int>(offsets.size()) - 1;
        const auto length = [&](int i) { return i < count ? offsets[i + 1] - offsets[i] : 0; };
        lines_.clear(), widths_.clear(), entries_.clear();
        std::vector<std::uint64_t> sorted;
        for (int first = 0; first < count; first += sorted_together) {
            sorted.clear();
            for (int i = first; i < std::min(first + sorted_together, count); ++i)
                if (length(i) > 0)
                    sorted.push_back(static_cast<std::uint64_t>(length(i)) << 32 | i);
            std::ranges::sort(sorted);
            for (std::uint64_t key : sorted) lines_.push_back(static_cast<int>(key & 0xffffffff));
            while (lines_.size() % abreast) lines_.push_back(count);
        }
        for (std::size_t at = 0; at < lines_.size(); at += abreast) {
            int width = 0;
            for (int k = 0; k < abreast; ++k) width = std::max(width, length(lines_[at + k]));
            widths_.push_back(width);
            const std::size_t start = entries_.size();
            entries_.resize(start + static_cast<std::size_t>(width) * abreast, zero);
            for (int k = 0; k < abreast; ++k)
                for (int i = 0, line = lines_[at + k], end = length(line); i < end; ++i)
                    entries_[start + i * abreast + k] = entries[offsets[line] + i];
        }
    }

    std::size_t entries() const { return entries_.size(); }

    // `out` needs one more element than there are lines. Those of empty lines are not written.
    void multiply(const float* __restrict in, float* __restrict out) const {
        const int *entry = entries_.data(), *line = lines_.data();
        for (int width : widths_) {
            float sums[abreast] = {};
            for (int i = 0; i < width; ++i, entry += abreast)
                for (int k = 0; k < abreast; ++k) sums[k] += in[entry[k]];
            for (int k = 0; k < abreast; ++k) out[*line++] = sums[k];
        }
    }

private:
    static constexpr int abreast = 8, sorted_together = 512;

    std::vector<int> lines_, widths_, entries_;
};

}  // namespace mlst
