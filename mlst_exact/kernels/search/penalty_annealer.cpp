#include "search/penalty_annealer.hpp"

#include "core/structure.hpp"

namespace mlst {
namespace {

constexpr int most_tried = 3, most_scanned = 256, longest_cycle = 100, most_links = 4;
// In typical prices: the first and the last temperature, and a penalty's rise in a sweep.
constexpr float hot = 0.07f, cold = 0.05f, rise = 0.02f;
// The share that every penalty loses in the first sweep, and in the last.
constexpr float first_fading = 1e-3f, last_fading = 1e-4f;
constexpr float barred = 1e30f;

}  // namespace

PenaltyAnnealer::PenaltyAnnealer(Incumbent& incumbent, std::vector<float> prices,
                                 std::uint64_t seed)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      random_(seed),
      tree_(0, {}),
      relays_(instance_.size()),
      left_out_(instance_.size()),
      inside_(instance_.size()),
      heard_(instance_.size()),
      price_(std::move(prices)),
      at_stake_(instance_.size()),
      gumbel_(1024) {
    const Mask backbone = incumbent.backbone();
    tree_ = RootedTree(instance_.size(), tree_within(instance_, backbone));
    for (int v = 0; v < instance_.size(); ++v) {
        if (instance_.forced_leaf[v]) price_[v] = barred;
        if (backbone[v]) enter(v);
    }
    for (int v : relays_.items())
        typical_ += price_[v] / static_cast<float>(relays_.items().size());
    // About as many served vertices as one relay dominates there.
    const float served_share = static_cast<float>(instance_.served_count()) / instance_.size();
    const auto rivals = [&](int v) {
        return std::max((instance_.degree(v) + 1) * served_share, 1.0f);
    };
    for (int v = 0; v < instance_.size(); ++v)
        penalty_.push_back(instance_.is_served(v) ? 4 * typical_ / rivals(v) : 0);
    for (std::size_t i = 0; i < gumbel_.size(); ++i)
        gumbel_[i] = static_cast<float>(-std::log(-std::log((i + 0.5) / gumbel_.size())));
}

void PenaltyAnnealer::enter(int v) {
    const auto hear = [&](int u) {
        if (heard_[u]++ == 0) at_stake_[u] = 0, left_out_.erase(u);
    };
    hear(v);
    std::ranges::for_each(instance_.neighbours(v), hear);
    inside_[v] = true, cost_ += instance_.weight[v];
    if (instance_.weight[v] > 0) relays_.insert(v);
}

void PenaltyAnnealer::leave(int v) {
    const auto lose = [&](int u) {
        if (--heard_[u] == 0 && instance_.is_served(u))
            at_stake_[u] = penalty_[u], left_out_.insert(u);
    };
    lose(v);
    std::ranges::for_each(instance_.neighbours(v), lose);
    inside_[v] = false, cost_ -= instance_.weight[v];
    relays_.erase(v);
}

void PenaltyAnnealer::attach(int v) {
    const auto around = instance_.neighbours(v);
    tree_.set_parent(v, *std::ranges::find_if(around, [&](int u) { return inside_[u]; }));
    enter(v);
}

void PenaltyAnnealer::consider(int v, Choice& best) {
    const auto around = instance_.neighbours(v);
    float sums[4] = {at_stake_[v] - price_[v] + noise()};
    std::size_t i = 0;
    for (; i + 4 <= around.size(); i += 4)
        for (int k = 0; k < 4; ++k) sums[k] += at_stake_[around[i + k]];
    for (; i < around.size(); ++i) sums[0] += at_stake_[around[i]];
    const float merit = sums[0] + sums[1] + sums[2] + sums[3];
    if (merit > best.merit) best = {merit, v};
}

// A few of the neighbours that fit, from a random position on.
template <class Fits>
void PenaltyAnnealer::consider_around(int centre, Choice& best, Fits fits) {
    const auto around = instance_.neighbours(centre);
    std::size_t at = random_.below(around.size());
    int tries = most_tried;
    for (int left = std::min(instance_.degree(centre), most_scanned); left > 0 && tries > 0;
         --left) {
        if (++at == around.size()) at = 0;
        if (const int w = around[at]; fits(w) && !inside_[w] && price_[w] < barred)
            consider(w, best), --tries;
    }
}

void PenaltyAnnealer::exchange_edge(int v) {
    unlinked_.clear();
    for (int u : instance_.neighbours(v))
        if (inside_[u] && !tree_.has_edge(u, v)) unlinked_.push_back(u);
    if (tree_.trace(v, random_.pick(unlinked_), longest_cycle))
        tree_.exchange(random_.below(tree_.path().size() - 1));
}

// The relay stays, goes, or gives its place in the tree to another vertex.
void PenaltyAnnealer::move(int v) {
    if (heard_[v] - 1 > tree_.degree(v) && random_.below(2)) exchange_edge(v);
    const int degree = tree_.degree(v);
    if (degree == 0 || degree > most_links) return;
    linked_.clear();
    dependants_.resize(instance_.degree(v));
    int count = 0;
    for (int u : instance_.neighbours(v)) {
        dependants_[count] = u, count += heard_[u] == 1;
        if (inside_[u] && tree_.has_edge(u, v)) linked_.push_back(u);
    }
    dependants_.resize(count);
    Choice best{noise() - price_[v], v};
    for (int u : dependants_) best.merit += at_stake_[u] = penalty_[u];
    const int first = random_.pick(linked_);
    if (degree > 1) {
        consider_around(first, best, [&](int w) {
            return heard_[w] >= degree && std::ranges::all_of(linked_, [&](int u) {
                       return u == first || instance_.adjacent(w, u);
                   });
        });
    } else {
        if (const float merit = noise(); merit > best.merit) best = {merit, -1};
        consider_around(first, best, [](int) { return true; });
        consider_around(v, best, [&](int w) { return heard_[w] > 1; });
    }
    const int w = best.vertex;
    if (w == v) {
        for (int u : dependants_) at_stake_[u] = 0;
        return;
    }
    if (degree == 1) {
        tree_.detach_leaf(v), leave(v);
        if (w >= 0) attach(w);
        return;
    }
    tree_.set_parent(w, tree_.parent(v));
    tree_.set_parent(v, RootedTree::none);
    for (int u : linked_)
        if (tree_.parent(u) == v) tree_.set_parent(u, w);
    leave(v), enter(w);
}

void PenaltyAnnealer::grow_towards(int v) {
    Choice best{noise(), -1};
    consider_around(v, best, [&](int w) { return heard_[w] > 0; });
    if (best.vertex >= 0) return attach(best.vertex);
    if (!instance_.spans() && penalty_[v] > typical_) lay_path_to(v);
}

// Where few vertices are served, none may lie between this one and the relays to draw them near.
void PenaltyAnnealer::lay_path_to(int v) {
    std::vector<int> queue, onward(instance_.size(), -2);
    const auto reach = [&](int u, int from) {
        if (onward[u] == -2 && price_[u] < barred) onward[u] = from, queue.push_back(u);
    };
    instance_.around(v, [&](int u) { reach(u, -1); });
    for (std::size_t head = 0; head < queue.size(); ++head) {
        std::swap(queue[head], queue[head + random_.below((queue.size() - head + 3) / 4)]);
        if (const int u = queue[head]; heard_[u] == 0) {
            for (int w : instance_.neighbours(u)) reach(w, u);
            continue;
        }
        for (int u = queue[head]; u >= 0; u = onward[u]) attach(u);
        return;
    }
}

void PenaltyAnnealer::fade(float share) {
    // A pass over all vertices waits until it makes a difference.
    if ((faded_ += share) < 0.02f) return;
    const float kept = std::exp(-std::exchange(faded_, 0));
    for (float& penalty : penalty_) penalty = std::max(penalty * kept, 1e-20f);
}

void PenaltyAnnealer::cool(int sweeps, const Budget& budget) {
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        const float done = static_cast<float>(sweep) / static_cast<float>(sweeps);
        temperature_ = typical_ * std::lerp(hot, cold, done);
        for (std::size_t i = 0; i < relays_.items().size(); ++i) {
            if (++moves_ % 256 == 0 && (budget.must_stop() || incumbent_.closed())) return;
            move(relays_.items()[i]);
            tree_.commit();
        }
        for (int v : left_out_.items()) at_stake_[v] = penalty_[v] += rise * typical_;
        for (auto tries = left_out_.items().size(); tries > 0 && !left_out_.empty(); --tries)
            grow_towards(random_.pick(left_out_.items()));
        if (left_out_.empty() && cost_ < incumbent_.backbone_cost())
            incumbent_.offer_backbone(inside_);
        fade(first_fading * std::pow(last_fading / first_fading, done));
    }
}

}  // namespace mlst
