#include "tree_dp/elimination.hpp"

#include <queue>
#include <unordered_set>

namespace mlst {
namespace {

class Elimination {
public:
    std::vector<int> order;

    explicit Elimination(const Graph& graph)
        : graph_(graph), around_(graph.size()), degree_(graph.size()), gone_(graph.size()) {
        if (graph.size() <= most_for_matrix)
            matrix_.resize(static_cast<std::size_t>(graph.size()) * graph.size());
        for (int v = 0; v < graph.size(); ++v) {
            around_[v].assign(graph.neighbours(v).begin(), graph.neighbours(v).end());
            degree_[v] = graph.degree(v);
            if (!matrix_.empty())
                for (int u : around_[v]) matrix_[key(u, v)] = true;
        }
    }

    bool gone(int v) const { return gone_[v]; }
    const std::vector<int>& neighbours(int v) {
        if (std::ssize(around_[v]) != degree_[v])
            std::erase_if(around_[v], [&](int u) { return gone_[u]; });
        return around_[v];
    }

    // Eliminates vertices for as long as one has at most this degree.
    void eliminate_greedily(int widest, Random& random, const Budget& budget) {
        const double degree_share = random.unit() * random.unit(),
                     noise = 0.01 + 2 * random.unit() * random.unit();
        std::vector<double> score(graph_.size());
        std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>,
                            std::greater<>>
            queue;
        const auto rate = [&](int v) {
            score[v] = degree_[v] > widest
                           ? -1
                           : fill(v) + degree_share * degree_[v] + noise * random.unit();
            if (score[v] >= 0) queue.emplace(score[v], v);
        };
        for (int v = 0; v < graph_.size(); ++v) {
            if (v % 4096 == 4095 && budget.must_stop()) return;
            rate(v);
        }
        while (!queue.empty()) {
            const auto [stored, v] = queue.top();
            queue.pop();
            if (gone_[v] || stored != score[v]) continue;
            if (order.size() % 64 == 63 && budget.must_stop()) return;
            const std::vector<int> bag = neighbours(v);
            gone_[v] = true;
            order.push_back(v);
            for (int a : bag) --degree_[a];
            for_missing_pairs(bag, [&](int a, int b) { connect(a, b); });
            for (int a : bag) rate(a);
        }
    }

    // The last vertex reached is the farthest.
    std::pair<std::vector<int>, int> distances_from(int start) {
        std::vector<int> distance(graph_.size(), -1), queue{start};
        distance[start] = 0;
        for (std::size_t i = 0; i < queue.size(); ++i)
            for (int v : neighbours(queue[i]))
                if (distance[v] < 0) distance[v] = distance[queue[i]] + 1, queue.push_back(v);
        return {std::move(distance), queue.back()};
    }

private:
    static constexpr int most_for_matrix = 4096;

    std::uint64_t key(int u, int v) const {
        return static_cast<std::uint64_t>(std::min(u, v)) * graph_.size() + std::max(u, v);
    }

    void connect(int a, int b) {
        if (matrix_.empty())
            fill_edges_.insert(key(a, b));
        else
            matrix_[key(a, b)] = true;
        around_[a].push_back(b), ++degree_[a];
        around_[b].push_back(a), ++degree_[b];
    }

    template <class Visit>
    void for_missing_pairs(const std::vector<int>& bag, Visit visit) {
        for (std::size_t i = 0; i < bag.size(); ++i)
            for (std::size_t j = 0; j < i; ++j) {
                const std::uint64_t pair = key(bag[i], bag[j]);
                if (matrix_.empty()
                        ? !graph_.adjacent(bag[i], bag[j]) && !fill_edges_.contains(pair)
                        : !matrix_[pair])
                    visit(bag[i], bag[j]);
            }
    }

    int fill(int v) {
        int missing = 0;
        for_missing_pairs(neighbours(v), [&](int, int) { ++missing; });
        return missing;
    }

    const Graph& graph_;
    std::vector<std::vector<int>> around_;
    std::vector<int> degree_;
    Mask gone_;
    std::vector<bool> matrix_;
    std::unordered_set<std::uint64_t> fill_edges_;
};

}  // namespace

std::vector<int> greedy_order(const Graph& graph, int widest, Random& random,
                              const Budget& budget) {
    Elimination elimination(graph);
    elimination.eliminate_greedily(widest, random, budget);
    return std::move(elimination.order);
}

std::vector<int> sweep_order(const Graph& graph, int widest, Random& random, const Budget& budget) {
    Elimination elimination(graph);
    if (random.below(3) == 0)
        elimination.eliminate_greedily(std::min(2 + random.below(8), widest), random, budget);
    std::vector<int> order = elimination.order, left;
    for (int v = 0; v < graph.size(); ++v)
        if (!elimination.gone(v)) left.push_back(v);
    if (left.empty()) return order;

    // The front follows the difference of the distances to two outlying vertices, or else takes
    // the step that widens it least.
    const int start = elimination.distances_from(random.pick(left)).second;
    const std::vector<int> near = elimination.distances_from(start).first;
    const std::vector<int> far =
        elimination.distances_from(elimination.distances_from(random.pick(left)).second).first;
    const double growth_share = random.below(3) ? 0.0001 : 4 * random.unit();
    const double near_share = 1.001 + (random.below(4) == 0) * random.unit();
    std::vector<int> front{start};
    Mask met(graph.size());
    met[start] = true;
    while (!front.empty() && std::ssize(front) <= widest) {
        const auto chosen = std::ranges::min_element(front, {}, [&](int v) {
            const auto growth =
                std::ranges::count_if(elimination.neighbours(v), [&](int u) { return !met[u]; });
            return growth == 0
                       ? -1e18
                       : near_share * near[v] - far[v] + growth_share * static_cast<double>(growth);
        });
        order.push_back(*chosen);
        front.erase(chosen);
        for (int u : elimination.neighbours(order.back()))
            if (!met[u]) met[u] = true, front.push_back(u);
    }
    return order;
}

}  // namespace mlst
