#include "steiner/dual_bound.hpp"

#include <queue>

#include "worth/knapsack.hpp"

namespace mlst {

// Rounds down, and saturates.
std::int64_t DualBound::scaled(Weight weight) const {
    const int up = fraction_bits - costs_.shift;
    return up >= 0 ? std::min(weight, most_cost >> up) << up : std::min(weight >> -up, most_cost);
}

// Rounds up, since weights are whole. It saturates at no less than all weights together.
Weight DualBound::least_cost_at(std::int64_t total) const {
    const int up = fraction_bits - costs_.shift;
    if (total <= 0) return spent_;
    if (total >= never) return most_weight;
    return spent_ + (up >= 0 ? ((total - 1) >> up) + 1 : std::min(total, never >> -up) << -up);
}

std::int64_t DualBound::multiplier(const Iterate::PricedRow& priced) {
    if (priced.price == 0 || priced.row->kind == Row::Kind::degree) return 0;
    const auto whole = floor_to_weight(double{priced.price} * (1 << fraction_bits) + 0.5);
    return std::clamp(whole, priced.row->is_equation() ? -most_cost : 0, most_cost);
}

void DualBound::evaluate(const Iterate& iterate, const Box& box) {
    const int size = graph_.size();
    reduced_.assign(graph_.columns(), 0);
    total_ = 0, spent_ = graph_.spent(box);
    for (const auto& priced : iterate.rows) {
        const std::int64_t price = multiplier(priced);
        if (price == 0) continue;
        total_ += price * priced.row->side;
        for (int j : priced.row->added) reduced_[j] -= price;
        for (int j : priced.row->subtracted) reduced_[j] += price;
    }
    entry_.assign(size, never), chosen_.assign(size, 0);
    for (int v = 0; v < size; ++v) {
        const std::int64_t own = reduced_[v] + (box.lower[v] ? 0 : scaled(graph_.weight(v)));
        for (const auto [tail, arc] : graph_.into(v)) {
            reduced_[arc] += own + reduced_[graph_.edge_of(arc)];
            if (box.upper[arc] && box.upper[v]) entry_[v] = std::min(entry_[v], reduced_[arc]);
        }
    }
    bool is_empty = graph_.room(box) < 0;
    if (graph_.instance.limit && !is_empty) charge_loads(box);
    for (int v = 0; v < size; ++v) {
        if (box.lower[v] && entry_[v] == never)
            is_empty = true;
        else if (box.lower[v] || entry_[v] < 0)
            total_ += chosen_[v] = entry_[v];
    }
    if (is_empty) total_ = never;
}

void DualBound::charge_loads(const Box& box) {
    std::vector<Ware> wares;
    for (int v = 0; v < graph_.size(); ++v)
        if (const Weight load = graph_.load(v); !box.lower[v] && entry_[v] < 0 && load > 0)
            wares.push_back({-static_cast<double>(entry_[v]) / static_cast<double>(load), load, v});
    const Weight room = graph_.room(box);
    const Toll toll(std::move(wares), room);
    total_ -= toll.allowance(room);
    for (int v = 0; v < graph_.size(); ++v) {
        const Weight charge = box.lower[v] ? 0 : toll.on(graph_.load(v));
        if (entry_[v] != never) entry_[v] += charge;
        for (const auto [tail, arc] : graph_.into(v)) reduced_[arc] += charge;
    }
}

// The bound is concave in the factor, and bends wherever a vertex begins to come in.
float DualBound::best_factor(const Box& box) const {
    if (graph_.instance.limit) return 1;
    auto slope = static_cast<double>(total_);
    std::vector<std::pair<double, double>> bends;
    for (int v = 0; v < graph_.size(); ++v) {
        if (box.lower[v] || entry_[v] >= 0) continue;
        const auto cost = static_cast<double>(scaled(graph_.weight(v)));
        const double load = cost - static_cast<double>(entry_[v]);
        slope -= cost;
        bends.emplace_back(cost / load, load);
    }
    std::ranges::sort(bends, std::greater{});
    double factor = 1;
    for (auto bend = bends.begin(); bend != bends.end() && slope < 0; ++bend)
        factor = bend->first, slope += bend->second;
    return static_cast<float>(factor);
}

// What the bound gains if the vertex comes in by this arc.
std::int64_t DualBound::detour(int v, int arc) const {
    return std::min(reduced_[arc] - chosen_[v], most_detour);
}

std::vector<std::int64_t> DualBound::distances(const Box& box, bool from_root) const {
    std::vector<std::int64_t> away(graph_.size() + 1, never / 4);
    std::priority_queue<std::pair<std::int64_t, int>> front;
    for (int v = 0; v <= graph_.root(); ++v)
        if (from_root ? v == graph_.root() : graph_.is_terminal[v]) front.emplace(away[v] = 0, v);
    while (!front.empty()) {
        const auto [negated, v] = front.top();
        front.pop();
        if (-negated > away[v]) continue;
        for (const auto [u, inward] : graph_.into(v)) {
            const int arc = from_root ? graph_.reverse(inward) : inward, head = from_root ? u : v;
            if (!box.upper[arc] || !box.upper[head]) continue;
            if (const std::int64_t way = away[v] + detour(head, arc); way < away[u])
                front.emplace(-(away[u] = way), u);
        }
    }
    return away;
}

bool DualBound::narrow(Box& box, Weight cutoff) const {
    const Box before = box;
    const bool by_paths = !graph_.instance.spans();
    std::vector<std::int64_t> up_to, onward;
    if (by_paths) up_to = distances(box, true), onward = distances(box, false);
    for (int v = 0; v < graph_.size(); ++v) {
        const auto is_hopeless = [&](std::int64_t cost) {
            return cost == never || least_cost_at(total_ - chosen_[v] + cost) >= cutoff;
        };
        bool is_entered = false;
        for (const auto [tail, arc] : graph_.into(v)) {
            if (!box.upper[arc]) continue;
            const auto is_far = [&, u = tail, own = arc] {
                return least_cost_at(total_ + up_to[u] + detour(v, own) + onward[v]) >= cutoff;
            };
            if (is_hopeless(reduced_[arc]) || (by_paths && is_far())) box.upper[arc] = false;
            is_entered |= box.upper[arc];
        }
        if (box.lower[v] || !box.upper[v]) continue;
        if (!is_entered)
            box.upper[v] = false;
        else if (is_hopeless(0))
            box.lower[v] = true;
    }
    return box != before;
}

}  // namespace mlst
