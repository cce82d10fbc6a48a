#include "papers/tree_moves.hpp"

namespace mlst {
namespace {

bool same_edge(const Edge& a, const Edge& b) { return a == b || a == Edge{b[1], b[0]}; }

}  // namespace

double TreeMoves::begin_move() {
    last_move_.clear();
    return score();
}

void TreeMoves::apply(const Swap& swap) {
    open_cycle(swap.in[0], swap.in[1]);
    int i = 0;
    while (!same_edge({tree.path().at(i), tree.path().at(i + 1)}, swap.out)) ++i;
    cut(i);
    last_move_.push_back(swap);
}

void TreeMoves::undo() {
    const std::vector<Swap> done = std::move(last_move_);
    for (auto swap = done.rbegin(); swap != done.rend(); ++swap) apply({swap->in, swap->out});
    last_move_.clear();
}

// For each vertex, the neighbour of v through which the tree reaches it; v for v itself.
std::vector<int> TreeMoves::branches_at(int v) const {
    std::vector<int> branch(instance.size(), -1), trail;
    branch[v] = v;
    for (int start = 0; start < instance.size(); ++start) {
        int u = start;
        for (; u != RootedTree::none && branch[u] < 0; u = tree.parent(u)) trail.push_back(u);
        if (trail.empty()) continue;
        const int found = u == v                  ? trail.back()
                          : u == RootedTree::none ? tree.parent(v)
                                                  : branch[u];
        for (; !trail.empty(); trail.pop_back()) branch[trail.back()] = found;
    }
    return branch;
}

std::vector<int> TreeMoves::tree_neighbours(int v) const {
    std::vector<int> around;
    for (int u : instance.neighbours(v))
        if (tree.has_edge(u, v)) around.push_back(u);
    return around;
}

int TreeMoves::random_vertex(Random& random, bool leaf) const {
    while (true)
        if (const int v = random.below(instance.size()); (tree.degree(v) == 1) == leaf) return v;
}

Edges TreeMoves::edges_across(const Edge& out, bool from_first_end) const {
    const std::vector<int> branch = branches_at(out[0]);
    Edges across;
    for (int u = 0; u < instance.size(); ++u) {
        if (branch[u] == out[1] || (from_first_end && u != out[0])) continue;
        for (int v : instance.neighbours(u))
            if (branch[v] == out[1] && Edge{u, v} != out) across.push_back({u, v});
    }
    return across;
}

double TreeMoves::random_exchange(Random& random) {
    const double before = begin_move();
    int v = random.below(instance.size());
    while (tree.parent(v) == RootedTree::none) v = random.below(instance.size());
    const Edge out{v, tree.parent(v)};
    if (const Edges across = edges_across(out, false); !across.empty())
        apply({out, random.pick(across)});
    return score() - before;
}

int TreeMoves::improving_exchanges(Random& random, int most, const Budget& budget) {
    begin_move();
    int made = 0;
    for (int v = random.below(instance.size()), idle = 0; idle < instance.size();
         v = (v + 1) % instance.size(), ++idle) {
        if (v % 64 == 63 && budget.must_stop()) break;
        for (int u : instance.neighbours(v)) {
            if (u < v || !open_cycle(v, u)) continue;
            // The report's small terms for degrees two and three are no leaf.
            if (const int i = best_cut(random); gain(i) > 0.5) {
                cut(i);
                idle = -1;
                if (++made == most) return made;
            }
        }
    }
    return made;
}

double TreeMoves::best_reconnection(Random& random, int tenure, bool from_first_end) {
    const double before = begin_move();
    while (std::ssize(recent_) > tenure) recent_.pop_front();
    const auto is_tabu = [&](const Edge& edge) {
        return std::ranges::any_of(recent_, [&](const Swap& s) {
            return same_edge(s.in, edge) || same_edge(s.out, edge);
        });
    };
    const int inner = random_vertex(random, false);
    const Edge out{inner, random.pick(tree_neighbours(inner))};
    Edges across = is_tabu(out) ? Edges{} : edges_across(out, from_first_end);
    std::erase_if(across, is_tabu);
    random.shuffle(across);
    recent_.push_back({});  // a move that changes nothing still ages the others
    if (across.empty()) return 0;
    // An end of the new edge stops being a leaf if the removal left it with one edge, and
    // becomes one if it left it with none.
    const auto worth_of_end = [&](int v) {
        const int left = tree.degree(v) - (v == out[0] || v == out[1]);
        return left == 0 ? instance.weight[v] : left == 1 ? -instance.weight[v] : 0;
    };
    recent_.back() = {out, std::ranges::max(across, {}, [&](const Edge& e) {
                          return worth_of_end(e[0]) + worth_of_end(e[1]);
                      })};
    apply(recent_.back());
    return score() - before;
}

double TreeMoves::k_change(Random& random) {
    const double before = begin_move();
    const int v = random_vertex(random, false);
    const std::vector<int> branch = branches_at(v);
    std::vector<int> around(instance.neighbours(v).begin(), instance.neighbours(v).end());
    random.shuffle(around);
    Mask rejoined(instance.size());
    for (int u : around) {
        if (!rejoined[branch[u]] && u != branch[u]) apply({{v, branch[u]}, {v, u}});
        rejoined[branch[u]] = true;
    }
    return score() - before;
}

void TreeMoves::join_sibling_leaves() {
    begin_move();
    for (int leaf = 0; leaf < instance.size(); ++leaf)
        for (int other : instance.neighbours(leaf)) {
            if (tree.degree(leaf) != 1) break;
            if (tree.degree(other) != 1) continue;
            const int stem = tree.neighbour_of_leaf(leaf);
            if (stem == tree.neighbour_of_leaf(other) && tree.degree(stem) > 2)
                apply({{stem, leaf}, {leaf, other}});
        }
}

void TreeMoves::relieve_branch_vertices(const Budget& budget) {
    begin_move();
    std::vector<int> leaves;
    for (int v = 0; v < instance.size(); ++v)
        if (tree.degree(v) == 1 && instance.degree(v) > 1) leaves.push_back(v);
    for (int leaf : leaves) {
        if (leaf % 64 == 63 && budget.must_stop()) return;
        for (int other : instance.neighbours(leaf)) {
            if (tree.degree(leaf) != 1) break;
            if (!open_cycle(leaf, other)) continue;
            const auto branches = [&](int i) {
                return tree.degree(tree.path()[i]) + (i == cycle_edges()) > 2;
            };
            int best = -1, most = 0;
            for (int i = 0; i < cycle_edges(); ++i) {
                const int ends = branches(i) + branches(i + 1);
                if (ends > most || (ends == most && ends > 0 && gain(i) > gain(best)))
                    best = i, most = ends;
            }
            if (best < 0) continue;
            cut(best);
            break;
        }
    }
}

double TreeMoves::reattach_leaf(Random& random) {
    const double before = begin_move();
    const int leaf = random_vertex(random, true), other = random.pick(instance.neighbours(leaf));
    if (open_cycle(leaf, other)) {
        const int i = random.below(cycle_edges());
        apply({{tree.path()[i], tree.path()[i + 1]}, {leaf, other}});
    }
    return score() - before;
}

}  // namespace mlst
