#include "routes/reach_losses.hpp"

#include <queue>

namespace mlst {

Edges reach_losses(const Graph& links, const std::vector<double>& length,
                   std::span<const Edge> pairs, double limit) {
    const int size = links.size();
    std::vector<double> away(size, HUGE_VAL), again(size);
    std::vector<int> parent(size, -1), arc_in(size), pair_at(size, -1), ball, below;
    std::vector<std::vector<int>> children(size);
    Mask is_below(size);
    std::priority_queue<std::pair<double, int>> front;
    const auto settle = [&](std::vector<double>& distance, auto may_enter, auto on_better) {
        while (!front.empty()) {
            const auto [negated, v] = front.top();
            front.pop();
            for (int arc = links.offsets[v]; - negated == distance[v] && arc < links.offsets[v + 1];
                 ++arc) {
                const int u = links.targets[arc];
                if (const double way = distance[v] + length[arc];
                    may_enter(u) && way < distance[u] && way <= limit)
                    on_better(u, v, arc), front.emplace(-(distance[u] = way), u);
            }
        }
    };
    Edges losses;
    for (std::size_t first = 0, last = 0; first < pairs.size(); first = last) {
        const int source = pairs[first][0];
        for (; last < pairs.size() && pairs[last][0] == source; ++last)
            pair_at[pairs[last][1]] = static_cast<int>(last);
        ball.clear(), front.emplace(away[source] = 0, source);
        settle(
            away, [](int) { return true; },
            [&](int u, int v, int arc) {
                if (away[u] == HUGE_VAL) ball.push_back(u);
                parent[u] = v, arc_in[u] = arc;
            });
        for (int v : ball) children[parent[v]].push_back(v);
        for (int top : ball) {
            below.assign(1, top);
            for (std::size_t i = 0; i < below.size(); ++i)
                is_below[below[i]] = true,
                below.insert(below.end(), children[below[i]].begin(), children[below[i]].end());
            for (int v : below) {
                again[v] = HUGE_VAL;
                for (int arc = links.offsets[v]; arc < links.offsets[v + 1]; ++arc)
                    if (const int u = links.targets[arc];
                        !is_below[u] && !(v == top && u == parent[v]))
                        again[v] = std::min(again[v], away[u] + length[arc]);
                if (again[v] <= limit) front.emplace(-again[v], v);
            }
            settle(
                again, [&](int u) { return is_below[u]; }, [](int, int, int) {});
            for (int v : below) {
                is_below[v] = false;
                if (again[v] > limit && pair_at[v] >= 0)
                    losses.push_back({arc_in[top], pair_at[v]});
            }
        }
        ball.push_back(source);
        for (int v : ball) away[v] = HUGE_VAL, children[v].clear();
        for (std::size_t i = first; i < last; ++i) pair_at[pairs[i][1]] = -1;
    }
    return losses;
}

}  // namespace mlst
