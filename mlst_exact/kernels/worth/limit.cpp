#include "worth/limit.hpp"

#include <queue>

#include "core/structure.hpp"

namespace mlst {

bool Limit::allows(const Mask& answer) const {
    Weight slack = 0;
    for (std::size_t digit = 0; digit < loads.size(); ++digit) {
        slack = (slack << digit_bits) + capacities[digit] -
                std::inner_product(answer.begin(), answer.end(), loads[digit].begin(), Weight{0});
        // All later digits together take less than one from each vertex.
        if (slack < 0 || slack >= std::ssize(answer)) break;
    }
    return slack >= 0;
}

bool admits_within_limit(const Instance& instance, const Mask& answer) {
    const int sites = instance.limit->sites;
    Mask relays(answer.begin(), answer.begin() + sites);
    relays.resize(instance.size());
    const auto is_relay = [&](int v) { return relays[v] != 0; };
    for (int v = 0; v < instance.size(); ++v)
        if (!answer[v] && (v < sites ? instance.required[v]
                                     : std::ranges::none_of(instance.neighbours(v), is_relay)))
            return false;
    return instance.limit->allows(answer) &&
           std::ranges::max(component_labels(instance, relays)) <= 0;
}

Market::Market(Incumbent& best)
    : incumbent(best),
      instance(best.instance),
      limit(instance.limit ? *instance.limit : throw std::logic_error("the instance has no limit")),
      sites(limit.sites) {
    for (int v = 0; v < instance.size(); ++v) {
        const auto around = instance.neighbours(v);
        links_.push_back(
            static_cast<int>(std::ranges::lower_bound(around, sites) - around.begin()));
        amount.push_back(instance.weight[v] + limit.load(v));
        if (is_client(v)) total_worth += amount[v];
    }
}

Weight Market::most_cost() const {
    return limit.is_on_cost ? limit.capacity() : incumbent.backbone_cost() - 1;
}

Weight Market::least_worth() const {
    return limit.is_on_cost ? incumbent.value() + 1 : total_worth - limit.capacity();
}

Mask Market::answer_of(std::span<const int> relays) const {
    Mask answer(sites);
    answer.resize(instance.size(), true);
    for (int v : relays) {
        answer[v] = true;
        for (int t : clients(v)) answer[t] = false;
    }
    return answer;
}

// A site must be paid for together with its way to the first held one.
bool Market::confine_sites(const Mask& lower, Mask& upper) const {
    Weight room = most_cost();
    int first = -1;
    for (int v = sites - 1; v >= 0; --v)
        if (lower[v]) room -= amount[v], first = v;
    if (room < 0) return false;
    Mask reached(sites);
    std::priority_queue<std::pair<Weight, int>> front;  // by the room that is left
    if (first >= 0) front.emplace(room, first), reached[first] = true;
    for (int open = static_cast<int>(std::count(upper.begin(), upper.begin() + sites, 1)) - 1;
         !front.empty() && open > 0;) {
        const auto [left, v] = front.top();
        front.pop();
        for (int u : links(v)) {
            if (!upper[u] || reached[u]) continue;
            if (const Weight onward = left - (lower[u] ? 0 : amount[u]); onward >= 0)
                front.emplace(onward, u), reached[u] = true, --open;
        }
    }
    for (int v = 0; v < sites; ++v) {
        upper[v] &= first < 0 ? amount[v] <= room : reached[v];
        if (lower[v] > upper[v]) return false;
    }
    return true;
}

bool Market::confine(Mask& lower, Mask& upper) const {
    std::vector<int> choices;
    for (bool has_changed = true; std::exchange(has_changed, false);) {
        if (!confine_sites(lower, upper)) return false;
        choices.assign(instance.size(), 0);
        for (int v = 0; v < sites; ++v) {
            if (!upper[v]) continue;
            for (int t : clients(v)) {
                ++choices[t], upper[t] &= !lower[v];
                if (lower[t] && upper[v]) upper[v] = false, has_changed = true;
            }
        }
        Weight spare = total_worth - least_worth();
        for (int t = sites; t < instance.size(); ++t) {
            lower[t] |= choices[t] == 0;
            if (lower[t] > upper[t]) return false;
            spare -= lower[t] * amount[t];
        }
        if (spare < 0) return false;
        for (int t = sites; t < instance.size(); ++t) {
            upper[t] &= lower[t] || amount[t] <= spare;
            if (upper[t] || choices[t] > 1) continue;
            for (int v : links(t))
                if (upper[v] && !lower[v]) lower[v] = has_changed = true;
        }
    }
    return true;
}

}  // namespace mlst
