// SplitMix64. The standard distributions differ between libraries, and seeds must not.
#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

namespace mlst {

class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint64_t next() {
        std::uint64_t z = state_ += 0x9e3779b97f4a7c15ULL;
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9ULL;
        z = (z ^ (z >> 27)) * 0x94d049bb133111ebULL;
        return z ^ (z >> 31);
    }
    int below(std::size_t limit) { return static_cast<int>(((next() >> 32) * limit) >> 32); }
    // In (0, 1), so that its logarithm is finite.
    double unit() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }

    template <class Range>
    auto pick(const Range& items) {
        return items[below(items.size())];
    }
    template <class T>
    void shuffle(std::vector<T>& items) {
        for (std::size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
    }

private:
    std::uint64_t state_;
};

}  // namespace mlst
