#include "search/path_search.hpp"

namespace mlst {
namespace {

constexpr int unmet = -2, most_torn = 12, hub_degree = 256;
// A move draws how much a vertex is favoured for each left-out one that it dominates.
constexpr std::array<float, 3> greeds{0.05f, 0.3f, 1};
constexpr std::array<float, 3> noises{0.02f, 0.2f, 0.6f};

}  // namespace

PathSearch::PathSearch(Incumbent& incumbent, std::uint64_t seed)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      random_(seed),
      floods_(instance_),
      inside_(instance_.size()),
      relays_(instance_.size()),
      left_out_(instance_.size()),
      heard_(instance_.size()),
      heard_xor_(instance_.size()),
      gain_(instance_.size()),
      price_(instance_.weight.begin(), instance_.weight.end()),
      before_(instance_.size(), unmet) {
    for (int t = 0; t < instance_.size(); ++t)
        if (instance_.is_served(t))
            left_out_.insert(t), instance_.around(t, [&](int u) { ++gain_[u]; });
}

void PathSearch::tilt(const std::vector<float>& factors) {
    for (int v = 0; v < instance_.size(); ++v)
        price_[v] = static_cast<float>(instance_.weight[v]) * factors.at(v);
}

void PathSearch::adopt() {
    const Mask backbone = incumbent_.backbone();
    for (int v = 0; v < instance_.size(); ++v)
        if (backbone[v] != inside_[v]) flip(v);
    best_seen_ = cost_;
}

void PathSearch::flip(int v) {
    const int change = (inside_[v] ^= 1) ? 1 : -1;
    if (instance_.is_movable(v)) change > 0 ? relays_.insert(v) : relays_.erase(v);
    cost_ += change * instance_.weight[v], rise_ += change * price_[v];
    flips_.push_back(v);
    instance_.around(v, [&](int t) {
        const int others = heard_[t] - (change < 0);
        if (others == 1 && change > 0 && instance_.is_served(t)) relieved_.push_back(heard_xor_[t]);
        heard_[t] += change, heard_xor_[t] ^= v;
        if (others > 0 || !instance_.is_served(t)) return;
        change > 0 ? left_out_.erase(t) : left_out_.insert(t);
        instance_.around(t, [&](int u) { gain_[u] -= change; });
    });
}

// Relays that have one neighbour among them and no dependant. Those beside them join the list.
void PathSearch::drop_loose_ends(std::vector<int>& suspects) {
    const auto depends = [&](int t) { return heard_[t] == 1 && instance_.is_served(t); };
    for (std::size_t i = 0; i < suspects.size(); ++i) {
        const int v = suspects[i];
        if (!relays_.contains(v) || heard_[v] > 2 || depends(v) ||
            std::ranges::any_of(instance_.neighbours(v), depends))
            continue;
        flip(v);
        if (heard_[v] == 1) suspects.push_back(heard_xor_[v]);
    }
}

// Leaves in `border_` the relays beside those that went.
void PathSearch::tear_out(int first, int count) {
    border_.assign(1, first);
    for (std::size_t head = 0; head < border_.size() && count > 0; ++head) {
        std::swap(border_[head], border_[head + random_.below(border_.size() - head)]);
        const int v = border_[head];
        if (!inside_[v] || (!relays_.contains(v) && instance_.degree(v) > hub_degree)) continue;
        --count;
        if (relays_.contains(v)) flip(v);
        for (int u : instance_.neighbours(v))
            if (inside_[u]) border_.push_back(u);
    }
    drop_loose_ends(border_);
    std::erase_if(border_, [&](int v) { return !inside_[v]; });
    std::ranges::sort(border_);
    border_.erase(std::ranges::unique(border_).begin(), border_.end());
}

// The cheapest from this part, or else from this served vertex, to any other part.
bool PathSearch::lay_path(int part, int served, double most) {
    for (int v : met_) before_[v] = unmet;
    met_.clear(), front_.clear();
    // A vertex costs the same from every side, so the first way to it is the cheapest.
    const auto meet = [&](int v, int from, float away) {
        if (before_[v] != unmet || inside_[v] || instance_.forced_leaf[v]) return;
        before_[v] = from, met_.push_back(v);
        const float price = price_[v] / (1 + greed_ * static_cast<float>(gain_[v]));
        if (away + price > most) return;
        const float way = away + price * (1 - noise_ * static_cast<float>(random_.unit()));
        front_.emplace_back(-way, v), std::ranges::push_heap(front_);
    };
    if (served >= 0) instance_.around(served, [&](int v) { meet(v, -1, 0); });
    for (int v : floods_.reached())
        if (floods_.part_of(v) == part)
            for (int u : instance_.neighbours(v)) meet(u, -1, 0);
    while (!front_.empty()) {
        std::ranges::pop_heap(front_);
        const auto [negated, v] = front_.back();
        front_.pop_back();
        int goal = -1;
        for (int u : instance_.neighbours(v)) {
            if (inside_[u] && floods_.part_of(u) != part) goal = floods_.part_of(u);
            if (goal >= 0) break;
            meet(u, v, -negated);
        }
        if (goal < 0) continue;
        for (int u = v; u >= 0; u = before_[u]) {
            flip(u), floods_.add(u, goal), relieved_.push_back(u);
            for (int w : instance_.neighbours(u))
                if (inside_[w]) floods_.join(goal, floods_.part_of(w));
        }
        return true;
    }
    return false;
}

// False once the move has risen by more than so much.
bool PathSearch::join_up(double most) {
    floods_.run(border_, [&](int v) { return inside_[v]; });
    while (rise_ <= most) {
        std::erase_if(border_, [&](int v) { return floods_.part_of(v) == floods_.largest(); });
        if (border_.empty() && left_out_.empty()) return true;
        const bool joins_part = left_out_.empty() || (!border_.empty() && random_.below(2));
        const int part = joins_part ? floods_.part_of(random_.pick(border_)) : -1;
        if (!lay_path(part, joins_part ? -1 : random_.pick(left_out_.items()), most - rise_)) break;
    }
    return false;
}

void PathSearch::move(double temperature) {
    flips_.clear(), relieved_.clear(), rise_ = 0;
    greed_ = random_.pick(greeds), noise_ = random_.pick(noises);
    const int first = random_.pick(relays_.items());
    tear_out(first, 1 + random_.below(1 + random_.below(most_torn)));
    const double allowed = -temperature * std::log(random_.unit()) + 1e-4 * price_[first];
    // The new paths may yet make a relay needless.
    if (!border_.empty() && join_up(allowed + price_[first])) {
        drop_loose_ends(relieved_);
        if (rise_ <= allowed) return;
    }
    for (std::size_t i = flips_.size(); i > 0; --i) flip(flips_[i - 1]);
}

void PathSearch::run(std::int64_t moves, double temperature, const Budget& budget) {
    if (incumbent_.backbone_cost() < best_seen_) adopt();
    // An offer takes a pass over the graph, so on a large one it waits its turn.
    const std::int64_t pause = 1 + instance_.size() / 100;
    for (std::int64_t i = 1; i <= moves && !relays_.empty(); ++i) {
        move(temperature);
        const bool ends = i == moves || (i % 8 == 0 && (budget.must_stop() || incumbent_.closed()));
        if (cost_ < best_seen_ && (ends || i % pause == 0))
            incumbent_.offer_backbone(inside_), best_seen_ = cost_;
        if (ends) return;
    }
}

}  // namespace mlst
