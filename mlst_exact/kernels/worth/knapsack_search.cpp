#include "worth/knapsack_search.hpp"

#include "core/structure.hpp"
#include "worth/knapsack.hpp"

namespace mlst {
namespace {

constexpr int steps_at_root = 600, steps_at_node = 60, steps_to_judge = 8;
constexpr float momentum = 0.6f;

// The free sites of one node, and the clients that are neither served nor waived there.
class KnapsackNode {
public:
    using Node = KnapsackSearch::Node;

    explicit KnapsackNode(const Market& market)
        : market_(market), number_(market.instance.size()) {}

    // Returns the site to branch on, or -1 if the node is closed.
    int solve(Node& node, const Budget& budget) {
        while (market_.confine(node.lower, node.upper)) {
            gather(node);
            if (served_ >= market_.least_worth())
                market_.incumbent.offer_backbone(market_.answer_of(held_));
            if (free_.empty()) break;
            descend(node, budget);
            const int fixed = bound(node);
            if (node.bound <= market_.incumbent.value()) break;
            if (fixed * 4 > std::ssize(free_) && !budget.must_stop()) continue;
            if (const int v = branch(node); v >= 0) return v;
        }
        return -1;
    }

private:
    void gather(const Node& node) {
        constexpr int unseen = -1, served = -2;
        held_.clear(), free_.clear(), clients_.clear(), entries_.clear(), offsets_.assign(1, 0);
        std::ranges::fill(number_, unseen);
        served_ = spent_ = 0;
        for (int v = 0; v < market_.sites; ++v) {
            if (node.upper[v]) (node.lower[v] ? held_ : free_).push_back(v);
            if (!node.lower[v]) continue;
            spent_ += market_.amount[v];
            for (int t : market_.clients(v))
                if (std::exchange(number_[t], served) == unseen) served_ += market_.amount[t];
        }
        for (int v : free_) {
            for (int t : market_.clients(v)) {
                if (number_[t] == unseen)
                    number_[t] = static_cast<int>(clients_.size()), clients_.push_back(t);
                if (number_[t] >= 0) entries_.push_back(number_[t]);
            }
            offsets_.push_back(static_cast<int>(entries_.size()));
        }
    }

    std::span<const int> clients_of(int i) const {
        return {entries_.data() + offsets_[i], entries_.data() + offsets_[i + 1]};
    }

    // The bound of the prices, beyond what is served. It leaves the knapsack's cover in `cover_`.
    double evaluate(Weight room, float fading) {
        double total = 0;
        for (std::size_t t = 0; t < price_.size(); ++t) total += worth_[t] - price_[t];
        wares_.clear();
        for (int i = 0; i < std::ssize(free_); ++i) {
            const auto own = clients_of(i);
            float sums[4] = {};
            std::size_t at = 0;
            for (; at + 4 <= own.size(); at += 4)
                for (int k = 0; k < 4; ++k) sums[k] += price_[own[at + k]];
            for (; at < own.size(); ++at) sums[0] += price_[own[at]];
            gain_[i] = sums[0] + sums[1] + sums[2] + sums[3], share_[i] *= 1 - fading;
            const Weight cost = market_.amount[free_[i]];
            if (gain_[i] > 0) wares_.push_back({gain_[i] / (cost + 1e-9), cost, i});
        }
        const std::size_t taken = pack(wares_, room);
        std::ranges::fill(cover_, 0);
        for (std::size_t at = 0; at < std::min(taken + 1, wares_.size()); ++at) {
            const auto [ratio, cost, i] = wares_[at];
            const float part = at < taken ? 1 : static_cast<float>(room) / static_cast<float>(cost);
            total += part * gain_[i], share_[i] += fading * part;
            for (int t : clients_of(i)) cover_[t] += part;
        }
        return total;
    }

    // Subgradient steps, towards a bound that would close the node.
    void descend(Node& node, const Budget& budget) {
        const std::size_t count = clients_.size();
        worth_.resize(count), price_.resize(count), cover_.resize(count), way_.assign(count, 0);
        gain_.resize(free_.size()), share_.assign(free_.size(), 0);
        for (std::size_t t = 0; t < count; ++t) {
            worth_[t] = static_cast<float>(market_.amount[clients_[t]]);
            price_[t] = worth_[t] * node.price[clients_[t] - market_.sites];
        }
        const Weight room = std::max(market_.most_cost() - spent_, Weight{0});
        const bool is_root = node.depth == 0;
        const int steps = is_root ? steps_at_root : steps_at_node;
        double best = INFINITY, judged = INFINITY, pace = 1;
        for (int step = 0, stalls = 0; step < steps; ++step) {
            const double total = evaluate(room, 1 / std::min(static_cast<float>(step + 1), 20.0f));
            if (total < best)
                best = total, best_price_ = price_, stalls = 0;
            else if (++stalls > (is_root ? 15 : 3))
                pace /= 2, stalls = 0;
            const auto needed = static_cast<double>(market_.least_worth() - served_);
            if (best < needed - 1e-3 - 1e-6 * needed) break;
            if (step % steps_to_judge == 0 && step > 0) {
                const double promise = (std::exchange(judged, best) - best) * 3;
                if (budget.must_stop() || (!is_root && best - promise > needed)) break;
            }
            float norm = 0;
            for (std::size_t t = 0; t < count; ++t) {
                const float way = 1 - cover_[t] + momentum * way_[t];
                way_[t] = (way > 0 ? price_[t] < worth_[t] : price_[t] > 0) ? way : 0;
                norm += worth_[t] * way_[t] * way_[t];
            }
            if (norm == 0) break;
            const double aim = needed - 1 - 2e-3 * std::abs(needed);
            const auto length = static_cast<float>(std::min(pace * (total - aim) / norm, 1.0));
            for (std::size_t t = 0; t < count; ++t)
                price_[t] = std::clamp(price_[t] + length * worth_[t] * way_[t], 0.0f, worth_[t]);
        }
        for (std::size_t t = 0; t < count; ++t)
            node.price[clients_[t] - market_.sites] = best_price_[t] / std::max(worth_[t], 1.0f);
    }

    // Lowers the node's bound, and returns the number of sites that the prices decide.
    int bound(Node& node) {
        const int total_bits = std::bit_width(static_cast<std::uint64_t>(market_.total_worth));
        const int shift = std::max(40 - total_bits, 0);
        const Weight most_cost = market_.most_cost(), room = most_cost - spent_;
        const Weight needed = std::max(market_.least_worth(), Weight{0}) << shift;
        Weight total = served_ << shift, possible = served_;
        prices_.clear(), gains_.clear(), wares_.clear();
        for (int t : clients_) {
            const Weight worth = market_.amount[t] << shift;
            const double price = static_cast<double>(worth) * node.price[t - market_.sites];
            prices_.push_back(std::clamp(floor_to_weight(price), Weight{0}, worth));
            total += worth - prices_.back(), possible += market_.amount[t];
        }
        if (room < 0 || possible << shift < needed) return node.bound = Incumbent::no_value, 0;
        for (int i = 0; i < std::ssize(free_); ++i) {
            Weight& gain = gains_.emplace_back(0);
            for (int t : clients_of(i)) gain += prices_[t];
            const Weight cost = market_.amount[free_[i]];
            if (gain > 0 && cost > 0) wares_.push_back({static_cast<double>(gain) / cost, cost, i});
        }
        const Toll toll(wares_, room);
        constexpr Weight useless = most_weight / 2;
        for (int i = 0; i < std::ssize(free_); ++i) {
            gains_[i] -= toll.on(market_.amount[free_[i]]);
            total = std::min(total + std::max(gains_[i], Weight{0}), useless);
        }
        const Weight with_no_room = total;
        if ((total += toll.allowance(room)) >= useless) return 0;
        if (total < needed) return node.bound = Incumbent::no_value, 0;
        if (market_.limit.is_on_cost) {
            node.bound = std::min({node.bound, total >> shift, possible});
        } else {
            // The least room whose allowance would make up for what is missing.
            Weight low = 0, high = room;
            while (low < high)
                if (const Weight middle = (low + high) / 2;
                    with_no_room + toll.allowance(middle) < needed)
                    low = middle + 1;
                else
                    high = middle;
            node.bound = std::min(node.bound, market_.incumbent.total_weight - spent_ - low);
        }
        int fixed = 0;
        for (int i = 0; i < std::ssize(free_); ++i)
            if (total - std::abs(gains_[i]) < needed)
                node.lower[free_[i]] = node.upper[free_[i]] = gains_[i] > 0, ++fixed;
        return fixed;
    }

    // If the held sites fall apart, one beside the part that has the fewest ways out.
    int branch(const Node& node) {
        const Mask wanted = beside_smallest_part(node);
        std::pair<double, int> best{-1, -1};
        for (int i = 0; i < std::ssize(free_); ++i) {
            const int v = free_[i];
            if (node.lower[v] == node.upper[v]) continue;
            double gain = 0;
            for (int t : clients_of(i)) gain += worth_[t];
            const double merit = (share_[i] + 0.01) * (1.2 - share_[i]) * (gain + 1e-3);
            best = std::max(best, {merit * (wanted.empty() || wanted[v] ? 1 : 1e-30), v});
        }
        return best.second;
    }

    Mask beside_smallest_part(const Node& node) const {
        std::vector<int> seen_by(market_.sites, -1), part, ways, fewest;
        int parts = 0;
        for (int first : held_) {
            if (seen_by[first] >= 0) continue;
            part.assign(1, first), ways.clear(), seen_by[first] = first;
            for (std::size_t at = 0; at < part.size(); ++at)
                for (int u : market_.links(part[at]))
                    if (node.upper[u] && std::exchange(seen_by[u], first) != first)
                        (node.lower[u] ? part : ways).push_back(u);
            if (parts++ == 0 || ways.size() < fewest.size()) fewest = ways;
        }
        Mask wanted(parts > 1 ? market_.sites : 0);
        for (std::size_t at = 0; parts > 1 && at < fewest.size(); ++at) wanted[fewest[at]] = true;
        return wanted;
    }

    const Market& market_;
    std::vector<int> held_, free_, clients_, number_, offsets_, entries_;
    Weight served_ = 0, spent_ = 0;
    std::vector<float> worth_, price_, best_price_, cover_, way_;  // by position in `clients_`
    std::vector<float> gain_, share_;                              // by position in `free_`
    std::vector<Weight> prices_, gains_;
    std::vector<Ware> wares_;
};

}  // namespace

KnapsackSearch::KnapsackSearch(Incumbent& incumbent, std::size_t memory_bytes)
    : market_(incumbent), most_open_(memory_bytes / (6 * incumbent.instance.size() + 200)) {
    const int size = market_.instance.size();
    open_.push_back({market_.instance.required, Mask(size, true),
                     std::vector<float>(size - market_.sites, 0.5f), incumbent.bound()});
}

std::optional<std::int64_t> KnapsackSearch::run(const Budget& budget) {
    std::int64_t nodes = 0;
    KnapsackNode solver(market_);
    Incumbent& incumbent = market_.incumbent;
    while (!incumbent.closed() && !budget.must_stop()) {
        std::unique_lock lock(mutex_);
        if (open_.size() > most_open_) return std::nullopt;
        const auto place = std::ranges::find(open_, false, &Node::is_taken);
        if (place == open_.end()) break;
        Node node = *place;
        place->is_taken = true;
        lock.unlock();
        const int v = node.bound > incumbent.value() ? solver.solve(node, budget) : -1;
        ++nodes, ++node.depth;
        lock.lock();
        if (v >= 0) {
            open_.insert(place, node)->lower[v] = true;
            open_.insert(place, std::move(node))->upper[v] = false;
        }
        open_.erase(place);
        Weight bound = incumbent.value();
        for (const Node& own : open_) bound = std::max(bound, own.bound);
        incumbent.tighten(bound);
    }
    return nodes;
}

}  // namespace mlst
