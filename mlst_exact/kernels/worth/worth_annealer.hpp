// The local search under a limit. Each round makes one large change and anneals what comes of it.
//
// Small moves add, drop or replace one relay, and keep the relays connected. They may overspend, at
// a rate that adapts so that the cost stays near the most that a better plan may have.
#pragma once

#include "worth/draft.hpp"

namespace mlst {

class WorthAnnealer {
public:
    WorthAnnealer(Incumbent& incumbent, std::uint64_t seed);

    // Offers a greedy plan around these relays.
    void construct(std::vector<int> relays, const Budget& budget);
    // Some rounds then start from this point of the LP.
    void guide(std::vector<float> shares) { shares_ = std::move(shares), is_guide_new_ = true; }
    void run(const Budget& budget, int rounds);

private:
    void round(const Budget& budget);
    int anchor();
    int promising_site(int tries);
    void draw_lengths(bool is_guided);
    void follow_guide(const Budget& budget);
    void kick(const Budget& budget);

    void anneal(std::int64_t moves, const Budget& budget);
    float charge(Weight change) const;
    bool accepts(float merit) { return merit > thresholds_[random_.next() & 1023] * temperature_; }
    int rival_of(int v);
    void try_to_add();
    void try_to_replace(int v);
    int label_parts(int v);
    bool joins_parts(int w, int v, int parts);
    void remember();
    void publish();

    const Market market_;
    Draft draft_;
    Random random_;
    std::vector<float> lengths_, shares_, thresholds_;
    bool is_guide_new_ = false;
    // The walk's own plan, and the best of this round. Their worth is -1 if they cost too much.
    std::vector<int> current_, best_;
    Weight current_worth_ = -1, best_worth_ = -1, known_value_ = 0, most_cost_ = 0;
    float rate_ = 0, typical_ = 1, temperature_ = 0;  // worth for cost; the cost of a relay
    std::vector<int> part_, labelled_;
    std::uint64_t rounds_ = 0;
};

// The same relays without those that could be dropped at no loss.
Mask without_spares(Incumbent& incumbent, const Mask& answer);

}  // namespace mlst
