// Finishes a node that has few picks left by trying them, where each row needs one relay. Under a
// tight hop limit on a dense graph the LP prunes next to nothing, and this is far cheaper.
#pragma once

#include "plan/node.hpp"
#include "plan/separation.hpp"

namespace mlst {

class Enumeration {
public:
    static constexpr int most_picks = 7, most_columns = 256;

    Enumeration(const Columns& columns, Incumbent& incumbent, Separator& separator)
        : columns_(columns), incumbent_(incumbent), separator_(separator) {}

    // Offers every plan within the allowance that could be the best. False if it needs more work.
    bool finish(const PlanNode& node, Weight allowance, Weight lightest, std::int64_t most_work);

    std::int64_t work = 0;

private:
    struct alignas(32) Set {
        std::array<Word, most_columns / 64> words{};

        bool has(int j) const { return has_bit(words.data(), j); }
        bool any() const { return words[0] | words[1] | words[2] | words[3]; }
        int count() const { return count_bits(words.data(), most_columns / 64); }
        Set operator&(const Set& other) const {
            Set both;
            for (std::size_t w = 0; w < words.size(); ++w)
                both.words[w] = words[w] & other.words[w];
            return both;
        }
    };
    struct Level {
        std::vector<Set> rows;  // that the picks so far miss
        std::size_t lessons = 0;
    };

    static void completions(std::span<const Set> rows, int taken, Set& live);
    static std::size_t missing(std::span<const Set> rows, int taken, Set* out);
    static void shortest(std::span<const Set> rows, const Set& live, Set& best);

    void extend(int depth, Set live, Weight allowance);
    void try_picks(const Set& live);
    void catch_up(Level& level);

    const Columns& columns_;
    Incumbent& incumbent_;
    Separator& separator_;
    std::array<Level, most_picks + 2> levels_;
    std::vector<Set> lessons_;  // rows that were found on the way
    Set picked_, node_free_;
    Mask relays_, alive_;
    std::vector<int> vertex_, position_;
    std::vector<float> share_;
    Weight lightest_ = 1;
    std::int64_t last_work_ = 0;
};

}  // namespace mlst
