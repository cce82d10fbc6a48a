#include "plan/exchange_search.hpp"

namespace mlst {
namespace {

// A relay stays if the way round it is longer than a search of this size can find.
constexpr std::size_t most_visits = 1500;

}  // namespace

ExchangeSearch::ExchangeSearch(PlanBoard& board, std::uint64_t seed)
    : board_(board),
      problem_(board.problem),
      connectivity_(problem_, problem_.connectivity),
      routes_(problem_),
      random_(seed),
      marked_(problem_.size()),
      settled_(problem_.size(), true) {}

void ExchangeSearch::adopt(const Mask& relays) {
    relays_.assign(problem_.size(), false);
    count_.assign(problem_.size(), 0);
    cost_ = 0;
    for (int v = 0; v < problem_.size(); ++v)
        if (relays[v]) flip(v);
    flips_.clear();
}

void ExchangeSearch::flip(int v) {
    const int change = relays_[v] ? -1 : 1;
    relays_[v] ^= 1;
    cost_ += change * problem_.cost[v];
    for (int u : problem_.neighbours(v)) count_[u] += change;
    flips_.push_back(v);
}

void ExchangeSearch::undo_to(std::size_t mark) {
    for (std::size_t i = flips_.size(); i > mark; --i) flip(flips_[i - 1]);
    flips_.resize(mark);
}

// Relays that are left with too few neighbours go too. A small cut of what remains would part two
// neighbours of those that went, since the plan had none before.
bool ExchangeSearch::try_drop(int v, const Mask& kept, const Budget* hop_check) {
    if (!relays_[v] || kept[v]) return false;
    const std::size_t mark = flips_.size();
    bool holds = true;
    flip(v);
    for (std::size_t i = mark; i < flips_.size() && holds; ++i) {
        const int gone = flips_[i];
        holds = count_[gone] >= problem_.coverage;
        for (int u : problem_.neighbours(gone)) {
            if (!holds) break;
            if (count_[u] >= (relays_[u] ? problem_.connectivity : problem_.coverage)) continue;
            if ((holds = relays_[u] && !kept[u])) flip(u);
        }
    }
    if (holds) {
        border_.clear();
        for (int gone : std::span(flips_).subspan(mark))
            for (int u : problem_.neighbours(gone))
                if (relays_[u] && !std::exchange(marked_[u], true)) border_.push_back(u);
        for (int u : border_) marked_[u] = false;
        holds = connectivity_.holds_together(border_, relays_, most_visits) &&
                (!hop_check || !problem_.max_hops || routes_.serve_all(relays_, hop_check));
    }
    if (!holds) undo_to(mark);
    return holds;
}

void ExchangeSearch::thin_out(const Mask& kept, const Budget& budget, bool checks_hops) {
    std::vector<std::pair<double, int>> order;
    for (int v = 0; v < problem_.size(); ++v)
        if (relays_[v] && !kept[v])
            order.push_back({(problem_.degree(v) + random_.unit()) / (problem_.cost[v] + 1e-3), v});
    std::ranges::sort(order);
    for (std::size_t i = 0; i < order.size() && !budget.expired(); ++i)
        try_drop(order[i].second, kept, checks_hops ? &budget : nullptr);
    flips_.clear();
}

// Of the routes through the plan that have the fewest hops, the one that adds least.
void ExchangeSearch::add_route(Edge pair, const Mask& plan, Mask& kept) const {
    std::vector<int> hops(problem_.size(), -1), before(problem_.size()), queue{pair[0]};
    std::vector<Weight> price(problem_.size());
    hops[pair[0]] = 0;
    for (std::size_t head = 0; head < queue.size() && queue[head] != pair[1]; ++head) {
        const int v = queue[head];
        if (head && !plan[v]) continue;
        const Weight onward = price[v] + (kept[v] ? 0 : problem_.cost[v]);
        for (int u : problem_.neighbours(v)) {
            if (hops[u] >= 0 && (hops[u] <= hops[v] || price[u] <= onward)) continue;
            if (hops[u] < 0) queue.push_back(u);
            hops[u] = hops[v] + 1, price[u] = onward, before[u] = v;
        }
    }
    for (int v = before[pair[1]]; v != pair[0]; v = before[v]) kept[v] = true;
}

void ExchangeSearch::construct(const Mask& plan, const Budget& budget) {
    Mask kept = problem_.required;
    for (std::size_t routes = 2;; routes += routes / 2) {
        adopt(plan);
        thin_out(kept, budget, false);
        if (!problem_.max_hops) break;
        const Edges pairs = routes_.far_pairs(relays_, routes, random_, nullptr, &budget);
        if (budget.expired()) return adopt(plan);
        if (pairs.empty()) break;
        kept = relays_;
        for (Edge pair : pairs) add_route(pair, plan, kept);
        routes = std::min<std::size_t>(routes, 200);
    }
    board_.offer(relays_);
    thin_out(problem_.required, budget, true);
    board_.offer(relays_);
    best_seen_ = cost_;
}

// With up to two more beside it. The relays stay K-connected if each has K paths to the old ones.
bool ExchangeSearch::try_add(int v) {
    nearby_.assign(1, v);
    for (int more = random_.below(3); more > 0; --more) {
        const int u = random_.pick(problem_.neighbours(random_.pick(nearby_)));
        if (problem_.allowed[u] && !relays_[u] && std::ranges::count(nearby_, u) == 0)
            nearby_.push_back(u);
    }
    for (int u : nearby_) flip(u), settled_[u] = false;
    const bool holds = std::ranges::all_of(
        nearby_, [&](int u) { return connectivity_.has_fan(u, relays_, settled_, most_visits); });
    for (int u : nearby_) settled_[u] = true;
    return holds;
}

void ExchangeSearch::exchange(const Budget& budget) {
    const int v = random_.below(problem_.size());
    if (relays_[v] || !problem_.allowed[v]) return;
    const Weight before = cost_;
    flips_.clear();
    if (!try_add(v)) return undo_to(0);
    const std::vector<int> added = flips_;
    // Those that share a site with an added vertex.
    nearby_.clear();
    for (int u : added) marked_[u] = true;
    for (int u : added)
        for (int site : problem_.neighbours(u)) {
            if (relays_[site] && !std::exchange(marked_[site], true)) nearby_.push_back(site);
            if (!relays_[site] && !problem_.max_hops &&
                count_[site] > problem_.coverage + std::ssize(added))
                continue;
            for (int w : problem_.neighbours(site))
                if (relays_[w] && !std::exchange(marked_[w], true)) nearby_.push_back(w);
        }
    random_.shuffle(nearby_);
    nearby_.insert(nearby_.end(), added.begin(), added.end());
    for (int u : nearby_) marked_[u] = false;
    for (int u : nearby_) try_drop(u, problem_.required, &budget);
    // That of accepting a rise by the added vertex's cost. On a large network the rises add up
    // faster than the moves undo them.
    const double uphill_chance = std::clamp(40.0 / problem_.size(), 0.002, 0.2);
    const double rise = static_cast<double>(cost_ - before) / (problem_.cost[v] + 1e-3);
    if (rise > 0 && random_.unit() > std::pow(uphill_chance, rise)) undo_to(0);
}

void ExchangeSearch::run(const Budget& turn, const Budget& budget) {
    // A single relay is no start, as the moves take each relay to have a neighbour among them.
    if (const Mask best = board_.relays();
        board_.cost() < best_seen_ && std::ranges::count(best, 1) > 1)
        adopt(best);
    if (relays_.empty()) return;
    // An offer costs a pass over the graph.
    const int exchanges = 1 + problem_.size() / 200;
    while (!board_.closed() && !turn.expired()) {
        for (int i = 0; i < exchanges && (i % 16 || !turn.expired()); ++i) exchange(budget);
        if (cost_ < board_.cost()) board_.offer(relays_);
    }
    best_seen_ = board_.cost();
}

}  // namespace mlst
