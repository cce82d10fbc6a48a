// Which pairs of sites have no route within the hop limit, and which vertices could give them one.
#pragma once

#include <optional>

#include "core/bits.hpp"
#include "core/random.hpp"
#include "plan/rows.hpp"

namespace mlst {

class Routes {
public:
    explicit Routes(const Instance& instance);

    // If the budget ends first, it gives a vertex twice.
    std::optional<Edge> far_pair(const Mask& relays, const Budget* budget = nullptr);
    // Unserved pairs that share no site. Given shares, those come first whose cuts seem lightest.
    Edges far_pairs(const Mask& relays, std::size_t most, Random& random,
                    const std::vector<float>* share = nullptr);
    // A light, minimal set of alive vertices outside `relays` that each short route of the pair
    // meets. There is none if the relays alone give the pair such a route.
    std::optional<std::vector<int>> cut(Edge pair, const Mask& relays, const Mask& alive,
                                        const std::vector<float>& share);

private:
    // The searches from 256 sources run as one, with a bit for each.
    static constexpr int at_once = 256;
    static constexpr int most_without_pivots = 1000;
    struct alignas(32) Sources {
        std::array<Word, at_once / 64> words{};
        void operator|=(const Sources& other) {
            for (int w = 0; w < at_once / 64; ++w) words[w] |= other.words[w];
        }
    };

    void adopt(const Mask& relays);
    void aim(std::span<const int> sources);
    void aim_from(int first);
    void start();
    bool advance();
    void finish();
    template <class Visit>
    void for_each_unserved(int first, int last, int site, Visit visit) const;
    void weigh_layer(int first, int hops, const std::vector<float>& share);
    float estimate(Edge pair) const;
    Edges far_from_hub(const Mask& relays, std::size_t most, Random& random) const;
    void spread(std::vector<int>& hops, int from);

    const Instance& instance_;
    const int limit_, beyond_;  // no inner vertex of a short route is the latter from an end
    std::vector<int> relays_, place_, offsets_, targets_;  // the subgraph of the relays
    int near_first_ = -1;
    std::vector<Sources> near_, reached_;  // by vertex: those within one hop, and within the limit
    std::vector<Sources> now_, next_;      // by relay
    std::vector<int> fractional_;
    std::vector<Sources> counted_;  // by fractional vertex
    std::vector<float> within_;     // by site and hops: the share of the non-relays that it reaches
    std::vector<int> from_first_, from_second_, queue_;
    Mask passable_;
};

}  // namespace mlst
