#include "plan/connectivity.hpp"

#include "core/random.hpp"

namespace mlst {

Connectivity::Connectivity(const Graph& graph, int paths)
    : graph_(graph),
      paths_(paths),
      targets_(graph.size()),
      before_(graph.size(), -1),
      parent_(2 * graph.size(), -1) {}

bool Connectivity::augment(int source, const Mask& inside, const Mask& targets,
                           std::size_t most_visits) {
    for (int way : queue_) parent_[way] = -1;
    queue_.clear();
    const auto visit = [&](int way, int from) {
        if (parent_[way] < 0) parent_[way] = from, queue_.push_back(way);
    };
    const int start = 2 * source + 1;
    visit(start, start);
    for (std::size_t head = 0; head < queue_.size() && head < most_visits; ++head) {
        const int way = queue_[head], v = way / 2;
        if (way % 2 == 0) {
            visit(2 * (before_[v] < 0 ? v : before_[v]) + 1, way);
            continue;
        }
        if (before_[v] >= 0) visit(2 * v, way);
        for (int u : graph_.neighbours(v)) {
            if (!inside[u] || u == source) continue;
            visit(2 * u, way);
            if (!targets[u] || before_[u] >= 0) continue;
            for (int at = 2 * u; at != start; at = parent_[at]) {
                if (at % 2) continue;
                before_[at / 2] = parent_[at] / 2 == at / 2 ? -1 : parent_[at] / 2;
                on_paths_.push_back(at / 2);
            }
            return true;
        }
    }
    return false;
}

bool Connectivity::has_fan(int source, const Mask& inside, const Mask& targets,
                           std::size_t most_visits) {
    int found = 0;
    while (found < paths_ && augment(source, inside, targets, most_visits)) ++found;
    for (int v : on_paths_) before_[v] = -1;
    on_paths_.clear();
    return found == paths_;
}

bool Connectivity::are_joined(int first, int second, const Mask& inside, std::size_t most_visits) {
    if (graph_.adjacent(first, second)) return true;
    for (int v : graph_.neighbours(second)) targets_[v] = true;
    const bool joined = has_fan(first, inside, targets_, most_visits);
    for (int v : graph_.neighbours(second)) targets_[v] = false;
    return joined;
}

bool Connectivity::holds_together(std::span<const int> vertices, const Mask& inside,
                                  std::size_t most_visits) {
    const auto first = vertices.first(std::min<std::size_t>(paths_, vertices.size()));
    for (int u : first)
        for (int v : first)
            if (u < v && !are_joined(u, v, inside, most_visits)) return false;
    std::size_t done = 0;
    while (done < vertices.size() &&
           (done < first.size() || has_fan(vertices[done], inside, targets_, most_visits)))
        targets_[vertices[done++]] = true;
    for (int v : vertices.first(done)) targets_[v] = false;
    return done == vertices.size();
}

std::optional<std::vector<int>> Connectivity::small_cut(const Mask& inside) {
    const int root = static_cast<int>(std::ranges::find(inside, 1) - inside.begin());
    if (root == graph_.size()) return std::nullopt;
    Mask waiting = inside;
    waiting[root] = false;
    std::vector<int> order{root}, cut;
    for (std::size_t head = 0; head < order.size(); ++head)
        for (int v : graph_.neighbours(order[head]))
            if (waiting[v]) waiting[v] = false, order.push_back(v);
    if (std::ranges::find(waiting, 1) != waiting.end()) return cut;
    // On a long ring, each path back to an unbroken stretch would go all the way round.
    if (paths_ > 1 && order.size() > most_in_order) Random(0).shuffle(order);
    if (paths_ == 1 || holds_together(order, inside, unlimited)) return std::nullopt;
    for (int way : queue_)
        if (way % 2 == 0 && parent_[way + 1] < 0) cut.push_back(way / 2);
    return cut;
}

}  // namespace mlst
