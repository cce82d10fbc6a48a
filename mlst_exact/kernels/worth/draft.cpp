#include "worth/draft.hpp"

#include <queue>

#include "core/structure.hpp"

namespace mlst {
namespace {

// Shortest paths from a set of sites that grows.
class Spread {
public:
    Spread(const Market& market, const std::vector<float>& lengths)
        : market_(market), lengths_(lengths), away_(market.sites, INFINITY), from_(market.sites) {}

    void start_at(int v) { from_[v] = -1, front_.emplace(away_[v] = 0, v); }
    bool is_start(int v) const { return away_[v] == 0; }
    int from(int v) const { return from_[v]; }
    float away(int v) const { return away_[v]; }
    // The nearest site whose path is new, or -1. Paths longer than `most` are not followed.
    int next(float most) {
        while (!front_.empty()) {
            const auto [negated, v] = front_.top();
            front_.pop();
            if (-negated > away_[v]) continue;
            for (int u : market_.links(v))
                if (const float way = away_[v] + lengths_[u]; way < away_[u] && way <= most)
                    from_[u] = v, front_.emplace(-(away_[u] = way), u);
            return v;
        }
        return -1;
    }

private:
    const Market& market_;
    const std::vector<float>& lengths_;
    std::vector<float> away_;
    std::vector<int> from_;
    std::priority_queue<std::pair<float, int>> front_;
};

}  // namespace

Draft::Draft(const Market& market)
    : market_(market),
      relays_(market.sites),
      near_(market.sites),
      heard_(market.instance.size()),
      open_(market.amount.begin(), market.amount.end()) {}

float Draft::gain(int v) const {
    float sum = 0;
    for (int t : market_.clients(v)) sum += open_[t];
    return sum;
}

float Draft::loss(int v) const {
    Weight sum = 0;
    for (int t : market_.clients(v)) sum += (heard_[t] == 1) * market_.amount[t];
    return static_cast<float>(sum);
}

float Draft::set_aside(int v, bool is_aside) {
    float sum = 0;
    for (int t : market_.clients(v))
        sum += open_[t] = static_cast<float>((is_aside && heard_[t] == 1) * market_.amount[t]);
    return sum;
}

void Draft::add(int v) {
    for (int u : market_.links(v))
        if (++heard_[u]; has(u)) near_[u].push_back(v), near_[v].push_back(u);
    for (int t : market_.clients(v))
        if (heard_[t]++ == 0) worth_ += market_.amount[t], open_[t] = 0;
    relays_.insert(v), cost_ += market_.amount[v];
}

void Draft::drop(int v) {
    for (int u : market_.links(v)) --heard_[u];
    for (int u : near_[v]) std::erase(near_[u], v);
    near_[v].clear();
    for (int t : market_.clients(v))
        if (--heard_[t] == 0)
            worth_ -= market_.amount[t], open_[t] = static_cast<float>(market_.amount[t]);
    relays_.erase(v), cost_ -= market_.amount[v];
}

void Draft::assign(std::span<const int> wanted) {
    Mask stays(market_.sites);
    for (int v : wanted) stays[v] = true;
    for (int v : std::vector(relays()))
        if (!stays[v]) drop(v);
    for (int v : wanted)
        if (!has(v)) add(v);
}

void Draft::grow(const std::vector<float>& lengths, Weight most_cost, const Budget& budget) {
    Spread spread(market_, lengths);
    for (int v : relays()) spread.start_at(v);
    const Weight enough = market_.limit.is_on_cost ? market_.total_worth : market_.least_worth();
    std::priority_queue<std::pair<float, int>> offers;
    std::vector<float> carried(market_.sites);
    std::vector<int> path, counted_in(market_.instance.size(), -1);
    for (int turn = 0; worth_ < enough && !(turn % 64 == 63 && budget.must_stop()); ++turn) {
        const float most = 1.5f * static_cast<float>(most_cost - cost_) + 1;
        for (int v; (v = spread.next(most)) >= 0;) {
            const float own = has(v) ? 0 : gain(v);
            carried[v] = has(v) ? 0 : own + carried[spread.from(v)];
            if (own > 0) offers.emplace(carried[v] / spread.away(v), v);
        }
        if (offers.empty()) return;
        const int end = offers.top().second;
        offers.pop();
        Weight cost = 0;
        float gained = 0;
        path.clear();
        for (int v = end; !has(v); v = spread.from(v)) {
            path.push_back(v), cost += market_.amount[v];
            for (int t : market_.clients(v))
                if (std::exchange(counted_in[t], turn) != turn) gained += open_[t];
        }
        if (gained == 0 || cost > most_cost - cost_) continue;
        if (const float ratio = gained / spread.away(end);
            !offers.empty() && ratio < 0.999f * offers.top().first)
            offers.emplace(ratio, end);
        else
            for (int v : path) add(v), spread.start_at(v);
    }
}

void Draft::join(int anchor, const std::vector<float>& lengths, const Budget& budget) {
    Spread spread(market_, lengths);
    std::vector<int> joined;
    const auto take = [&](int v) { spread.start_at(v), joined.push_back(v); };
    take(anchor);
    for (std::size_t read = 0;;) {
        for (; read < joined.size(); ++read)
            for (int u : near_[joined[read]])
                if (!spread.is_start(u)) take(u);
        if (joined.size() == relays().size() || budget.must_stop()) break;
        int v = spread.next(INFINITY);
        while (v >= 0 && (!has(v) || spread.is_start(v))) v = spread.next(INFINITY);
        if (v < 0) break;
        while (!spread.is_start(v)) {
            if (!has(v)) add(v);
            take(std::exchange(v, spread.from(v)));
        }
    }
    assign(joined);
}

// Parents come first. Each branch has the sums of all that is behind it.
std::vector<Draft::Branch> Draft::branches(int anchor, Random& random) const {
    std::vector<Branch> tree;
    Mask met(market_.sites);
    const auto meet = [&](int v, int parent) {
        if (!std::exchange(met[v], true))
            tree.push_back({v, parent, 0, 0, parent < 0 || market_.instance.required[v]});
    };
    meet(anchor, -1);
    for (std::size_t at = 0; at < tree.size(); ++at) {
        std::swap(tree[at], tree[at + random.below(tree.size() - at)]);
        for (int u : near_[tree[at].relay]) meet(u, static_cast<int>(at));
    }
    for (std::size_t at = tree.size(); --at > 0;) {
        Branch &own = tree[at], &parent = tree[own.parent];
        parent.loss += own.loss += loss(own.relay);
        parent.cost += own.cost += market_.amount[own.relay];
        parent.must_stay |= own.must_stay;
    }
    return tree;
}

void Draft::drop_branch(const std::vector<Branch>& tree, std::size_t first) {
    drop(tree[first].relay);
    for (std::size_t at = first + 1; at < tree.size(); ++at)
        if (!has(tree[tree[at].parent].relay)) drop(tree[at].relay);
}

void Draft::shed(int anchor, Weight most_cost, Random& random, const Budget& budget) {
    while (cost_ > most_cost && !budget.must_stop()) {
        const std::vector<Branch> tree = branches(anchor, random);
        const Weight useful = cost_ - most_cost + cost_ / std::ssize(tree);
        std::pair<float, std::size_t> worst{INFINITY, 0};
        for (std::size_t at = 0; at < tree.size(); ++at)
            if (const Branch& own = tree[at]; !own.must_stay && own.cost > 0)
                worst = std::min(worst, {own.loss / std::min(own.cost, useful), at});
        if (worst.second == 0) return;
        drop_branch(tree, worst.second);
    }
}

void Draft::prune(int anchor, int v, Random& random) {
    const std::vector<Branch> tree = branches(anchor, random);
    const auto found = std::ranges::find(tree, v, &Branch::relay);
    if (found != tree.end() && !found->must_stay) drop_branch(tree, found - tree.begin());
}

void Draft::drop_spares() {
    const Instance& instance = market_.instance;
    const auto is_spare = [&](int v) { return !instance.required[v] && loss(v) == 0; };
    for (std::size_t before = 0; std::exchange(before, relays().size()) != relays().size();) {
        Mask inside(instance.size());
        for (int v : relays()) inside[v] = true;
        if (relays().empty()) return;
        // Relays of different blocks, or with one neighbour, can go in the same pass.
        const Blocks blocks = find_blocks(instance, inside);
        Mask is_changed(blocks.heads.size());
        std::vector<int> order = relays();
        std::ranges::sort(order, std::greater{},
                          [&](int v) { return std::pair(market_.amount[v], blocks.discovery[v]); });
        for (int v : order) {
            const bool is_root = blocks.block[v] < 0, is_end = near_[v].size() <= 1;
            const bool is_first =
                is_root ? before == relays().size() : !is_changed[blocks.block[v]];
            if (!(is_end || (is_first && !blocks.is_cut_vertex[v])) || !is_spare(v)) continue;
            drop(v);
            if (is_root) break;
            is_changed[blocks.block[v]] = true;
        }
    }
}

}  // namespace mlst
