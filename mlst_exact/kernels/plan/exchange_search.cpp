#include "plan/exchange_search.hpp"

#include "core/structure.hpp"
#include "plan/short_routes.hpp"

namespace mlst {
namespace {

// A relay stays if the way round it is longer than a search of this size can find.
constexpr std::size_t most_visits = 1500;

}  // namespace

ExchangeSearch::ExchangeSearch(Incumbent& incumbent, std::uint64_t seed)
    : incumbent_(incumbent),
      instance_(incumbent.instance),
      connectivity_(instance_, instance_.wishes.connectivity),
      routes_(instance_),
      random_(seed),
      marked_(instance_.size()),
      settled_(instance_.size(), true) {}

void ExchangeSearch::adopt(const Mask& relays) {
    relays_.assign(instance_.size(), false);
    count_.assign(instance_.size(), 0);
    cost_ = 0;
    for (int v = 0; v < instance_.size(); ++v)
        if (relays[v]) flip(v);
    flips_.clear();
}

void ExchangeSearch::flip(int v) {
    const int change = relays_[v] ? -1 : 1;
    relays_[v] ^= 1;
    cost_ += change * instance_.weight[v];
    for (int u : instance_.neighbours(v)) count_[u] += change;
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
        holds = count_[gone] >= need(gone);
        for (int u : instance_.neighbours(gone)) {
            if (!holds) break;
            if (count_[u] >= need(u)) continue;
            if ((holds = relays_[u] && !kept[u])) flip(u);
        }
    }
    if (holds) {
        border_.clear();
        for (int gone : std::span(flips_).subspan(mark))
            for (int u : instance_.neighbours(gone))
                if (relays_[u] && !std::exchange(marked_[u], true)) border_.push_back(u);
        for (int u : border_) marked_[u] = false;
        holds = connectivity_.holds_together(border_, relays_, most_visits) &&
                (!hop_check || !instance_.wishes.max_hops || !routes_.far_pair(relays_, hop_check));
    }
    if (!holds) undo_to(mark);
    return holds;
}

// A relay that needs no service may have been there only to reach those that went.
void ExchangeSearch::drop_with_trail(int v, const Mask& kept, const Budget* hop_check) {
    for (trail_.assign(1, v); !trail_.empty();) {
        const int next = trail_.back();
        trail_.pop_back();
        if (!try_drop(next, kept, hop_check) || instance_.spans()) continue;
        for (int u : border_)
            if (count_[u] <= instance_.wishes.connectivity) trail_.push_back(u);
    }
}

void ExchangeSearch::thin_out(const Mask& kept, const Budget& budget, bool checks_hops) {
    std::vector<std::pair<double, int>> order;
    for (int v = 0; v < instance_.size(); ++v)
        if (relays_[v] && !kept[v])
            order.push_back(
                {(instance_.degree(v) + random_.unit()) / (instance_.weight[v] + 1e-3), v});
    std::ranges::sort(order);
    for (std::size_t i = 0; i < order.size() && !budget.must_stop(); ++i)
        drop_with_trail(order[i].second, kept, checks_hops ? &budget : nullptr);
    flips_.clear();
}

// Gives each vertex its number of relays, and returns whether that has made them K-connected.
bool ExchangeSearch::is_padded_to_plan(const Mask& plan) {
    std::vector<int> waiting(instance_.size());
    std::iota(waiting.begin(), waiting.end(), 0);
    const auto merit = [&](int u) {
        return plan[u] && !relays_[u] ? instance_.degree(u) / (instance_.weight[u] + 1e-3) : -1;
    };
    for (std::size_t head = 0; head < waiting.size(); ++head)
        for (const int v = waiting[head]; count_[v] < need(v);) {
            const int u = std::ranges::max(instance_.neighbours(v), {}, merit);
            if (merit(u) < 0) return false;
            flip(waiting.emplace_back(u));
        }
    return !connectivity_.small_cut(relays_);
}

void ExchangeSearch::construct(const Mask& plan, const Mask& backbone, const Budget& budget) {
    Mask kept = instance_.required;
    for (int v = 0; v < instance_.size(); ++v) kept[v] |= backbone[v] && plan[v];
    // Routes that are added leave a backbone connected, but not K-connected.
    for (bool is_whole = false; !is_whole; is_whole = kept == relays_) {
        adopt(kept);
        if (std::ranges::count(backbone, 1) == 0 || !is_padded_to_plan(plan)) adopt(plan);
        thin_out(kept, budget, false);
        kept = relays_;
        if (instance_.wishes.max_hops && !add_short_routes(instance_, routes_, plan, kept, budget))
            return;
    }
    incumbent_.offer_backbone(relays_);
    thin_out(instance_.required, budget, true);
    incumbent_.offer_backbone(relays_);
    best_seen_ = cost_;
}

// With up to two more beside it. The relays stay K-connected if each has K paths to the old ones.
bool ExchangeSearch::try_add(int v) {
    nearby_.assign(1, v);
    for (int more = random_.below(3); more > 0; --more) {
        const int u = random_.pick(instance_.neighbours(random_.pick(nearby_)));
        if (instance_.may_relay(u) && !relays_[u] && std::ranges::count(nearby_, u) == 0)
            nearby_.push_back(u);
    }
    for (int u : nearby_) flip(u), settled_[u] = false;
    const bool holds = std::ranges::all_of(
        nearby_, [&](int u) { return connectivity_.has_fan(u, relays_, settled_, most_visits); });
    for (int u : nearby_) settled_[u] = true;
    return holds;
}

void ExchangeSearch::exchange(const Budget& budget) {
    const int v = random_.below(instance_.size());
    if (relays_[v] || !instance_.may_relay(v)) return;
    const Weight before = cost_;
    flips_.clear();
    if (!try_add(v)) return undo_to(0);
    const std::vector<int> added = flips_;
    // Those that share a site with an added vertex.
    nearby_.clear();
    for (int u : added) marked_[u] = true;
    for (int u : added)
        for (int site : instance_.neighbours(u)) {
            if (relays_[site] && !std::exchange(marked_[site], true)) nearby_.push_back(site);
            if (!relays_[site] && !instance_.wishes.max_hops &&
                (!instance_.is_served(site) ||
                 count_[site] > instance_.wishes.coverage + std::ssize(added)))
                continue;
            for (int w : instance_.neighbours(site))
                if (relays_[w] && !std::exchange(marked_[w], true)) nearby_.push_back(w);
        }
    random_.shuffle(nearby_);
    nearby_.insert(nearby_.end(), added.begin(), added.end());
    for (int u : nearby_) marked_[u] = false;
    for (int u : nearby_) drop_with_trail(u, instance_.required, &budget);
    // That of accepting a rise by the added vertex's cost. On a large network the rises add up
    // faster than the moves undo them.
    const double uphill_chance = std::clamp(40.0 / instance_.size(), 0.002, 0.2);
    const double rise = static_cast<double>(cost_ - before) / (instance_.weight[v] + 1e-3);
    if (rise > 0 && random_.unit() > std::pow(uphill_chance, rise)) undo_to(0);
}

void ExchangeSearch::run(const Budget& budget) {
    // An offer costs some passes over the graph, as does any move under a hop limit.
    const int size = instance_.size();
    const int exchanges = 1 + (size > 2000 && !instance_.wishes.max_hops ? size / 4 : size / 200);
    while (!incumbent_.closed() && !budget.must_stop()) {
        if (const Weight best = incumbent_.backbone_cost(); best < std::exchange(best_seen_, best))
            if (const Mask relays = incumbent_.backbone(); best < cost_) adopt(relays);
        // A single relay is no start, as the moves take each relay to have a neighbour among them.
        if (std::ranges::count(relays_, 1) < 2) return;
        for (int i = 1; i <= exchanges && (i % 16 || !budget.must_stop()); ++i) exchange(budget);
        if (cost_ < incumbent_.backbone_cost()) incumbent_.offer_backbone(relays_);
    }
}

}  // namespace mlst
