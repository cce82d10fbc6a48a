#include "search/tree_exchange.hpp"

#include <limits>

namespace mlst {

TreeExchange::TreeExchange(const Instance& problem, const Edges& edges, bool report_fitness)
    : instance(problem),
      tree(problem.size(), edges),
      report_fitness_(report_fitness),
      unwanted_(problem.size()) {
    for (int v = 0; v < instance.size(); ++v) account(v, +1);
}

double TreeExchange::worth(int v, int degree) const {
    if (degree == 1) return static_cast<double>(instance.weight[v]);
    if (instance.forced_leaf[v]) return -std::numeric_limits<double>::infinity();
    return report_fitness_ && degree <= 3 ? 1.0 / ((degree - 1) * instance.size()) : 0;
}

void TreeExchange::account(int v, int sign) {
    score_ += sign * worth(v, tree.degree(v));
    if (tree.degree(v) != 1) return;
    value_ += sign * instance.weight[v];
    if (instance.weight[v] >= 0 || instance.degree(v) == 1 || instance.forced_leaf[v]) return;
    sign > 0 ? unwanted_.insert(v) : unwanted_.erase(v);
}

double TreeExchange::gain(int i) const {
    const std::vector<int>& path = tree.path();
    const auto shift = [&](int v, int change) {
        return worth(v, tree.degree(v) + change) - worth(v, tree.degree(v));
    };
    return (i == 0 ? 0 : shift(path.front(), +1) + shift(path[i], -1)) +
           (i + 1 == cycle_edges() ? 0 : shift(path.back(), +1) + shift(path[i + 1], -1));
}

int TreeExchange::best_cut(Random& random) const {
    const std::vector<int>& path = tree.path();
    const auto shift = [&](int v, int change) {
        return worth(v, tree.degree(v) + change) - worth(v, tree.degree(v));
    };
    const double front = shift(path.front(), +1), back = shift(path.back(), +1);
    int best = 0, ties = 0;
    double best_gain = -std::numeric_limits<double>::infinity(), left = 0;
    for (int i = 0; i < cycle_edges(); ++i) {
        const bool is_last = i + 1 == cycle_edges();
        const double loosened = is_last ? 0 : shift(path[i + 1], -1);
        const double total = left + (is_last ? 0 : back + loosened);
        if (total > best_gain) best_gain = total, ties = 0;
        if (total == best_gain && random.below(++ties) == 0) best = i;
        left = front + loosened;
    }
    return best;
}

void TreeExchange::cut(int i) {
    const std::vector<int>& path = tree.path();
    const auto account_all = [&](int sign) {
        if (i > 0) account(path.front(), sign), account(path[i], sign);
        if (i + 1 < cycle_edges()) account(path.back(), sign), account(path[i + 1], sign);
    };
    account_all(-1);
    tree.exchange(i);
    tree.commit();
    account_all(+1);
}

}  // namespace mlst
