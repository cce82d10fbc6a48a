#include "steiner/separation.hpp"

#include <queue>

namespace mlst {
namespace {

constexpr float negligible = 0.002f, least_violation = 0.05f, whole = 0.97f;
constexpr int no_source = -1, most_paths = 60;
// Of a client under a limit. One that is worth more than the slight stake is sampled more often.
constexpr double layers_per_relay = 3, most_layers = 4, slight_stake = 0.05;

}  // namespace

Separation::Separation(const ArcGraph& graph)
    : graph_(graph),
      groups_at_(graph.size()),
      link_of_arc_(graph.variables()),
      came_by_(graph.size() + 1),
      inside_(graph.size() + 1) {
    for (int g = 0; g < std::ssize(graph.groups); ++g)
        for (int v : graph.groups[g]) groups_at_[v].push_back(g);
}

void Separation::build_support(const std::vector<float>& value) {
    offsets_.assign(1, 0);
    links_.clear();
    for (int v = 0; v <= graph_.root(); ++v) {
        for (const auto [tail, arc] : graph_.into(v)) {
            if (value[graph_.edge_of(arc)] <= negligible) continue;
            link_of_arc_[arc] = static_cast<int>(links_.size());
            links_.push_back({tail, graph_.reverse(arc), value[arc]});
        }
        offsets_.push_back(static_cast<int>(links_.size()));
    }
    for (Link& link : links_) link.twin = link_of_arc_[link.twin];
}

// Along the widest arcs first, as Prim's rule would.
std::vector<int> Separation::outward_order() {
    std::vector<int> order;
    Mask met(graph_.size() + 1);
    std::priority_queue<std::pair<float, int>> front;
    front.emplace(1, graph_.root());
    for (int next = 0; !front.empty();) {
        const int v = front.top().second;
        front.pop();
        if (!std::exchange(met[v], true)) {
            if (v != graph_.root()) order.push_back(v);
            for (int i = offsets_[v]; i < offsets_[v + 1]; ++i)
                if (!met[links_[i].tail])
                    front.emplace(links_[links_[i].twin].room, links_[i].tail);
        }
        while (next < graph_.size() && met[next]) ++next;
        if (front.empty() && next < graph_.size()) front.emplace(0, next);
    }
    return order;
}

// Returns a source that can send more to the targets. If there is none, `queue_` is a cut's side.
int Separation::search(std::span<const int> targets) {
    for (int v : queue_) inside_[v] = false;
    queue_.assign(targets.begin(), targets.end());
    for (int v : targets) inside_[v] = true, came_by_[v] = -1;
    for (std::size_t head = 0; head < queue_.size(); ++head) {
        const int v = queue_[head];
        work_ += 4 + offsets_[v + 1] - offsets_[v];
        for (int i = offsets_[v]; i < offsets_[v + 1]; ++i) {
            const int tail = links_[i].tail;
            if (links_[i].room <= negligible || inside_[tail]) continue;
            came_by_[tail] = i;
            if (is_source_[tail]) return tail;
            inside_[tail] = true;
            queue_.push_back(tail);
        }
        if (std::ssize(queue_) > reach_) return queue_.back();
    }
    return no_source;
}

void Separation::shift(int link, float amount) {
    journal_.emplace_back(link, links_[link].room);
    links_[link].room += amount;
}

void Separation::add_cut(int t, int reason) {
    for (int v : queue_) work_ += 4 * std::ssize(graph_.into(v));
    // An unused vertex that is mostly surrounded by the side would be a free way into it.
    for (std::size_t i = 0, count = queue_.size(); i < count; ++i)
        for (const auto [u, arc] : graph_.into(queue_[i])) {
            if (inside_[u] || u == graph_.root() || (*value_)[u] > negligible) continue;
            const auto around = graph_.into(u);
            if (around.size() > 2 * queue_.size()) continue;
            const auto within =
                std::ranges::count_if(around, [&](auto e) { return inside_[e.tail]; });
            if (2 * within >= std::ssize(around)) inside_[u] = true, queue_.push_back(u);
        }
    // The row is stronger with a one on its right, which holds if any group lies inside.
    const auto is_inside = [&](int v) { return inside_[v] != 0; };
    for (std::size_t i = 0; t >= 0 && i < queue_.size(); ++i) {
        const int v = queue_[i];
        const auto holds = [&](int g) { return std::ranges::all_of(graph_.groups[g], is_inside); };
        if (graph_.box.lower[v])
            t = -1, reason = graph_.original[v];
        else if (const auto g = std::ranges::find_if(groups_at_[v], holds);
                 g != groups_at_[v].end())
            t = -1, reason = graph_.centres[*g];
        else if ((*value_)[v] > (*value_)[t])
            t = v;
    }
    Row row = graph_.cut(queue_, inside_, t);
    if (row.surplus(*value_) >= -least_violation) return;
    row.cut = {queue_, t}, row.reason = reason;
    found_.push_back(std::move(row));
}

// A client that is worth several relays would put a price on its cut that no one relay can pay,
// and only the holds of countless unused arcs could pass it on. Layers of unused vertices around
// the side give a nest of cuts, as violated as the first, that share the price.
void Separation::add_nest(int centre) {
    const double layers = std::min(layers_per_relay * graph_.stake(centre) - 0.5, most_layers);
    std::size_t read = 0;
    for (int layer = 0; layer < layers; ++layer) {
        const std::size_t count = queue_.size();
        for (; read < count; ++read)
            for (const auto [u, arc] : graph_.into(queue_[read]))
                if (!inside_[u] && u != graph_.root() && (*value_)[u] <= negligible)
                    inside_[u] = true, queue_.push_back(u);
        if (queue_.size() == count) return;
        Row row = graph_.cut(queue_, inside_, -1);
        if (row.surplus(*value_) >= -least_violation) return;
        row.cut = {queue_, -1}, row.reason = centre;
        found_.push_back(std::move(row));
    }
}

// Sends x(t) to the targets, or one if t is -1 and they are the group around `centre`.
void Separation::serve(std::span<const int> targets, int t, int centre) {
    if (std::ranges::any_of(targets, [&](int v) { return is_source_[v]; })) return;
    const double urgency = t < 0 && graph_.instance.limit ? graph_.stake(centre) / slight_stake : 1;
    if (random_.unit() > sampled_ * std::max(urgency, 1.0)) return;
    float demand = (t < 0 ? 1 : (*value_)[t]) - least_violation;
    for (int paths = 0; demand > 0 && paths < most_paths; ++paths) {
        const int source = search(targets);
        if (source == no_source) {
            add_cut(t, centre);
            if (t < 0 && graph_.instance.limit) add_nest(centre);
            break;
        }
        const auto head_of = [&](int link) { return links_[links_[link].twin].tail; };
        float amount = 1;
        for (int i = came_by_[source]; i >= 0; i = came_by_[head_of(i)])
            amount = std::min(amount, links_[i].room);
        for (int i = came_by_[source]; i >= 0; i = came_by_[head_of(i)])
            shift(i, -amount), shift(links_[i].twin, amount);
        demand -= amount;
    }
    for (; !journal_.empty(); journal_.pop_back())
        links_[journal_.back().first].room = journal_.back().second;
}

std::vector<Row> Separation::violated(const std::vector<float>& value, int reach, double work,
                                      const Budget& budget) {
    value_ = &value, reach_ = reach, work_ = 1;
    build_support(value);
    is_source_.assign(graph_.size() + 1, false);
    is_source_[graph_.root()] = true;
    Mask served(graph_.groups.size());
    int count = 0;
    for (int v : outward_order()) {
        if ((++count % 64 == 0 && budget.must_stop()) || work_ > 8 * work) break;
        if (value[v] > 2 * least_violation) serve({&v, 1}, v, -1);
        is_source_[v] = value[v] > whole;
        for (int g : groups_at_[v])
            if (!std::exchange(served[g], true)) serve(graph_.groups[g], -1, graph_.centres[g]);
    }
    sampled_ = std::min({1.0, 2 * sampled_, sampled_ * work / work_});
    return std::exchange(found_, {});
}

}  // namespace mlst
