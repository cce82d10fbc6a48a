#include "search/swap_search.hpp"

namespace mlst {

SwapSearch::SwapSearch(Incumbent& incumbent, std::uint64_t seed)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      random_(seed),
      chosen_(instance_.size()),
      undominated_(instance_.size()) {
    const int size = instance_.size();
    cover_count_ = cover_xor_ = depth_ = std::vector<int>(size);
    score_ = moved_at_ = tabu_until_ = std::vector<std::int64_t>(size);
    urgency_.resize(size);
    total_urgency_ = served_ = instance_.served_count();
    chosen_neighbours_.resize(size);
    is_cut_.resize(size);
    for (int v = 0; v < size; ++v) {
        if ((urgency_[v] = instance_.is_served(v))) {
            undominated_.insert(v);
            instance_.around(v, [&](int u) { ++score_[u]; });
        }
        inverse_weight_.push_back(1 / std::max(static_cast<double>(instance_.weight[v]), 1e-3));
    }
    const Mask backbone = incumbent.backbone();
    for (int v = 0; v < size; ++v)
        if (backbone[v]) add(v);
}

void SwapSearch::change_cover(int v, int change) {
    const auto update = [&](int u) {
        const int others = change > 0 ? cover_count_[u] : cover_count_[u] - 1;
        const int other = change > 0 ? cover_xor_[u] : cover_xor_[u] ^ v;
        cover_count_[u] += change;
        cover_xor_[u] ^= v;
        const std::int64_t amount = change * urgency_[u];
        if (others == 1) score_[other] -= amount;
        if (others != 0 || amount == 0) return;
        change > 0 ? undominated_.erase(u) : undominated_.insert(u);
        for (int x : instance_.neighbours(u)) score_[x] -= amount;
        score_[u] -= amount;
        score_[v] += amount;  // what v would have gained is what it would now lose
    };
    update(v);
    for (int u : instance_.neighbours(v)) update(u);
    cost_ += change * instance_.weight[v];
    moved_at_[v] = step_;
}

void SwapSearch::add(int v) {
    for (int u : instance_.neighbours(v))
        if (chosen_.contains(u))
            chosen_neighbours_[u].push_back(v), chosen_neighbours_[v].push_back(u);
    chosen_.insert(v);
    change_cover(v, +1);
    tabu_until_[v] = step_ + 1 + random_.below(3);
}

void SwapSearch::remove(int v) {
    for (int u : chosen_neighbours_[v]) std::erase(chosen_neighbours_[u], v);
    chosen_neighbours_[v].clear();
    chosen_.erase(v);
    change_cover(v, -1);
    tabu_until_[v] = step_ + 2 + random_.below(3);
}

bool SwapSearch::preferable(int v, int other, double sign) const {
    if (other < 0) return true;
    const bool tabu = tabu_until_[v] > step_, other_tabu = tabu_until_[other] > step_;
    if (tabu != other_tabu) return other_tabu;
    const double ratio = sign * static_cast<double>(score_[v]) * inverse_weight_[v];
    const double other_ratio = sign * static_cast<double>(score_[other]) * inverse_weight_[other];
    return ratio != other_ratio ? ratio > other_ratio : moved_at_[v] < moved_at_[other];
}

int SwapSearch::vertex_to_add() {
    const auto can_join = [&](int v) {
        return !chosen_.contains(v) && !instance_.forced_leaf[v] &&
               (cover_count_[v] > 0 || chosen_.empty());
    };
    int best = -1;
    const auto consider = [&](int v) {
        if (can_join(v) && preferable(v, best, +1)) best = v;
    };
    // A rare blind move opens cycles through parts that are all dominated.
    if (random_.below(64) == 0) consider(random_.below(instance_.size()));
    if (best >= 0) return best;
    for (int v : instance_.neighbours(random_.pick(undominated_.items()))) consider(v);
    if (best < 0 || tabu_until_[best] > step_)
        for (int v = 0; v < instance_.size(); ++v) consider(v);
    return best;
}

// Returns the least depth that the subtree of v reaches. The depth is at most the size of the set.
int SwapSearch::mark_cut_vertices(int v, int depth) {
    int low = depth_[v] = depth, separated = 0;
    for (int u : chosen_neighbours_[v]) {
        if (depth_[u] > 0) {
            low = std::min(low, depth_[u]);
            continue;
        }
        const int reached = mark_cut_vertices(u, depth + 1);
        separated += reached >= depth;
        low = std::min(low, reached);
    }
    is_cut_[v] = separated > (depth == 1);
    return low;
}

int SwapSearch::vertex_to_remove(int newcomer) {
    for (int v : chosen_.items()) depth_[v] = 0;
    mark_cut_vertices(chosen_.items()[0], 1);
    int best = -1, fallback = -1;
    for (int v : chosen_.items()) {
        if (is_cut_[v]) continue;
        if (v == newcomer || instance_.is_costless(v)) {
            if (fallback < 0 || v == newcomer) fallback = v;
        } else if (preferable(v, best, -1)) {
            best = v;
        }
    }
    return best >= 0 ? best : fallback;
}

void SwapSearch::raise_urgencies() {
    const auto shift = [&](int v, std::int64_t amount) {
        urgency_[v] += amount;
        total_urgency_ += amount;
        if (cover_count_[v] == 1) score_[cover_xor_[v]] += amount;
        if (cover_count_[v] != 0) return;
        score_[v] += amount;
        for (int u : instance_.neighbours(v)) score_[u] += amount;
    };
    for (int v : undominated_.items()) shift(v, 1);
    // Forgetting keeps old trouble spots from ruling the search.
    if (total_urgency_ > 200 * served_)
        for (int v = 0; v < instance_.size(); ++v) shift(v, -(urgency_[v] * 2 / 3));
}

void SwapSearch::run(std::int64_t steps, const Budget& budget) {
    for (const std::int64_t last = step_ + steps; step_ < last && !incumbent_.closed(); ++step_) {
        if (step_ % 16 == 0 && budget.must_stop()) return;
        if (undominated_.empty() && cost_ < incumbent_.backbone_cost()) {
            Mask backbone(instance_.size());
            for (int v : chosen_.items()) backbone[v] = true;
            incumbent_.offer_backbone(backbone);
        }
        const int newcomer = undominated_.empty() ? -1 : vertex_to_add();
        if (newcomer >= 0) add(newcomer);
        while (cost_ >= incumbent_.backbone_cost() && !chosen_.empty())
            remove(vertex_to_remove(newcomer));
        raise_urgencies();
    }
}

}  // namespace mlst
