#include "search/backbone_annealer.hpp"

#include <cmath>

#include "core/structure.hpp"

namespace mlst {
namespace {

constexpr int longest_walk = 1000, most_neighbours = 32, most_cycles = 4, most_candidates = 6;
// Most swaps leave the cost as it is. Among those, fewer dependants mean that some vertex is nearer
// to being needless, so each counts as this much of the temperature.
constexpr double per_dependant = 0.3;

}  // namespace

BackboneAnnealer::BackboneAnnealer(Incumbent& incumbent, std::uint64_t seed)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      random_(seed),
      tree_(0, {}),
      state_(instance_.size()) {
    const Mask backbone = incumbent.backbone();
    tree_ = RootedTree(instance_.size(), tree_within(instance_, backbone));
    for (int v = 0; v < instance_.size(); ++v) state_[v].served = instance_.is_served(v);
    for (int v = 0; v < instance_.size(); ++v) {
        state_[v].movable = instance_.is_movable(v);
        state_[v].price = static_cast<float>(instance_.weight[v]);
        if (state_[v].movable) sweep_.push_back(v);
        if (backbone[v]) enter(v);
    }
}

void BackboneAnnealer::tilt(const std::vector<float>& factors) {
    for (int v : sweep_) state_[v].price = static_cast<float>(instance_.weight[v]) * factors.at(v);
}

void BackboneAnnealer::enter(int v) {
    const auto release = [&](const Vertex& dependant) {
        if (!dependant.depends()) return;
        --dependants_;
        if (--state_[dependant.dominator_xor].dependants == 0)
            candidates_.push_back(dependant.dominator_xor);
    };
    release(state_[v]);
    state_[v].inside = true;
    cost_ += instance_.weight[v];
    for (int u : instance_.neighbours(v)) {
        Vertex& other = state_[u];
        release(other);
        other.dominator_xor ^= v;
        ++other.dominators;
        if (other.depends()) ++state_[v].dependants, ++dependants_;
    }
}

void BackboneAnnealer::leave(int v) {
    const auto claim = [&](const Vertex& dependant) {
        if (dependant.depends()) ++state_[dependant.dominator_xor].dependants, ++dependants_;
    };
    for (int u : instance_.neighbours(v)) {
        --state_[u].dominators;
        state_[u].dominator_xor ^= v;
        claim(state_[u]);
    }
    state_[v].inside = false;
    cost_ -= instance_.weight[v];
    claim(state_[v]);
}

// Visits from a random position, and only a part of a hub's neighbours.
template <class Visit>
bool BackboneAnnealer::any_inside_neighbour(int v, Visit visit) {
    const auto around = instance_.neighbours(v);
    std::size_t at = random_.below(around.size());
    for (int left = std::min<int>(instance_.degree(v), most_neighbours); left > 0; --left) {
        if (++at == around.size()) at = 0;
        if (state_[around[at]].inside && visit(around[at])) return true;
    }
    return false;
}

// Takes one tree edge from v, in exchange for an edge at `from` whose cycle passes through v.
bool BackboneAnnealer::bypass(int v, int from) {
    if (state_[from].dominators == tree_.degree(from)) return false;
    return any_inside_neighbour(from, [&](int to) {
        if (to == v || tree_.has_edge(from, to) || !tree_.trace(from, to, longest_walk))
            return false;
        const auto at = std::ranges::find(tree_.path(), v);
        if (at == tree_.path().end()) return false;
        tree_.exchange(static_cast<int>(at - tree_.path().begin()) - random_.below(2));
        return true;
    });
}

bool BackboneAnnealer::try_removing(int v, int newcomer) {
    if (!needless(v) || tree_.degree(v) == 0 || tree_.degree(v) > most_cycles + 1) return false;
    while (tree_.degree(v) > 1) {
        if (newcomer >= 0 && bypass(v, newcomer)) continue;
        if (!any_inside_neighbour(
                v, [&](int u) { return u != newcomer && tree_.has_edge(u, v) && bypass(v, u); }))
            return false;
    }
    tree_.detach_leaf(v);
    leave(v);
    return true;
}

void BackboneAnnealer::shuffle_tree_at(int v) {
    if (state_[v].dominators == tree_.degree(v)) return;
    any_inside_neighbour(v, [&](int u) {
        if (tree_.has_edge(u, v) || !tree_.trace(v, u, longest_walk)) return false;
        const std::vector<int>& cycle = tree_.path();
        const auto spare =
            std::ranges::find_if(cycle, [&](int x) { return needless(x) && tree_.degree(x) == 2; });
        if (spare == cycle.end() || !try_removing(*spare, *spare == v ? -1 : v))
            if (tree_.trace(v, u, longest_walk) && !tree_.has_edge(u, v))
                tree_.exchange(random_.below(cycle.size() - 1));
        return true;
    });
}

void BackboneAnnealer::try_adding(int v, double temperature) {
    int parent = -1;
    if (!any_inside_neighbour(v, [&](int u) { return parent = u, true; })) return;
    const int dependants_before = dependants_;
    candidates_.clear();
    removed_.clear();
    enter(v);
    tree_.set_parent(v, parent);
    // A vertex that only connects becomes needless when v closes a cycle through it.
    int cycles = 0;
    if (state_[v].dominators > 1)
        any_inside_neighbour(v, [&](int u) {
            if (u == parent || !tree_.trace(v, u, longest_walk)) return false;
            int seen = 0, pick = -1;
            for (int x : tree_.path())
                if (x != v && tree_.degree(x) == 2 && needless(x) && random_.below(++seen) == 0)
                    pick = x;
            if (pick >= 0) candidates_.push_back(pick);
            return ++cycles == most_cycles;
        });
    random_.shuffle(candidates_);
    if (std::ssize(candidates_) > most_candidates) candidates_.resize(most_candidates);
    for (int u : candidates_)
        if (try_removing(u, v)) removed_.push_back(u);
    double rise = state_[v].price / temperature;
    for (int u : removed_) rise -= state_[u].price / temperature;
    if (removed_.size() == 1) rise += per_dependant * (dependants_ - dependants_before);
    if (rise <= 0 || rise < -std::log(random_.unit())) return;
    for (int u : removed_) enter(u);
    leave(v);
    tree_.roll_back();
}

void BackboneAnnealer::publish() {
    if (cost_ >= incumbent_.backbone_cost()) return;
    Mask backbone(instance_.size());
    for (int v = 0; v < instance_.size(); ++v) backbone[v] = state_[v].inside;
    incumbent_.offer_backbone(backbone);
    published_at_ = moves_;
}

void BackboneAnnealer::run(std::int64_t moves, double temperature, const Budget& budget) {
    if (sweep_.empty()) return;
    // Publishing takes a pass over the graph, so on a large one it has to wait its turn.
    const std::int64_t pause = instance_.size() < 2000 ? 0 : instance_.size();
    for (const std::int64_t last = moves_ + moves; moves_ < last; ++moves_) {
        if (moves_ % 256 == 0 && (budget.must_stop() || incumbent_.closed())) return;
        const int v = sweep_[moves_ % std::ssize(sweep_)];
        if (!state_[v].inside)
            try_adding(v, temperature);
        else if (!try_removing(v, -1))
            shuffle_tree_at(v);
        tree_.commit();
        if (moves_ - published_at_ >= pause) publish();
    }
}

}  // namespace mlst
