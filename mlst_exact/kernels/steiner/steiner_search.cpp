#include "steiner/steiner_search.hpp"

#include "steiner/pricing.hpp"
#include "steiner/rounding.hpp"

namespace mlst {
namespace {

constexpr int reach_below_root = 150;

std::size_t bytes_of(const Iterate& iterate) {
    // The rows themselves are mostly shared with other nodes.
    return 6 * iterate.value.size() + 2 * sizeof(Iterate::PricedRow) * iterate.rows.size();
}

}  // namespace

bool fits_steiner(const Instance& instance) {
    // An arc has an entry in a degree row, and two in its hold.
    return 3 * instance.targets.size() < most_entries / 2;
}

SteinerSearch::SteinerSearch(Incumbent& incumbent, std::size_t memory_bytes,
                             const ArcDominance& dominance, PieceStore store)
    : incumbent_(incumbent),
      graph_(incumbent, dominance),
      memory_bytes_(memory_bytes),
      pseudo_costs_(graph_.size()),
      root_iterate_(first_iterate(graph_)),
      root_box_(graph_.box) {
    open_.push_back({{root_iterate_, root_box_}});
    const Instance& instance = graph_.instance;
    open_.back().node.is_adrift = instance.limit && !instance.is_costless(graph_.anchor);
    if (!store) return;
    proof_ = std::make_unique<SteinerProof>(graph_, dominance, std::move(store));
    open_.back().node.trail = &proof_->root;
}

// The lowest bound, or the newest node while memory is short: a dive adds few nodes.
SteinerSearch::Place SteinerSearch::take() {
    const bool dives = open_.size() * bytes_of(root_iterate_) > memory_bytes_;
    Place best = open_.end();
    for (Place place = open_.begin(); place != open_.end(); ++place)
        if (!place->is_taken && (best == open_.end() || dives || place->priority < best->priority))
            best = place;
    return best;
}

bool SteinerSearch::advance(const Budget& budget) {
    std::unique_lock lock(mutex_);
    const Place place = take();
    if (place == open_.end()) return false;
    place->is_taken = true;
    std::unique_ptr<NodeSolver> solver;
    if (!idle_solvers_.empty()) solver = std::move(idle_solvers_.back()), idle_solvers_.pop_back();
    lock.unlock();
    if (!solver)
        solver = std::make_unique<NodeSolver>(graph_, incumbent_, pseudo_costs_, proof_.get());
    if (proof_) solver->log->take(*place->node.trail);
    std::vector<SteinerNode> nodes = work_on(std::move(place->node), *solver, budget);
    if (proof_) solver->log->flush();
    put_back(place, std::move(nodes), std::move(solver));
    return true;
}

void SteinerSearch::solve_root(const Budget& budget) {
    while (!status().root_is_done && !incumbent_.closed() && !budget.must_stop()) advance(budget);
}

// Returns what is left of the node: nothing, itself, or two children.
std::vector<SteinerNode> SteinerSearch::work_on(SteinerNode node, NodeSolver& solver,
                                                const Budget& budget) {
    std::vector<SteinerNode> left;
    solver.propagate(node);
    const bool may_branch = node.depth > 0 || status().root_is_done;
    bool is_settled = node.depth == 0 && may_branch;
    while (!is_settled && !solver.is_closed(node) && !budget.must_stop() && !incumbent_.closed()) {
        is_settled = solver.round(node, budget);
        if (!node.is_like_root) continue;
        remember_root(node, is_settled || may_branch);
        break;
    }
    if (const int v = node.branched; v >= 0 && (is_settled || solver.is_closed(node))) {
        const double gain = std::min(node.estimate - node.estimate_before, 3.0);
        if (node.rounds > 0) pseudo_costs_.record(v, node.box.lower[v], node.share_before, gain);
        node.branched = -1;
    }
    if (is_settled) incumbent_.offer_backbone(round_to_backbone(graph_, node.iterate.value));
    const bool branches = is_settled && may_branch && !solver.is_closed(node);
    if (branches && node.is_adrift) {
        const int waiver = solver.anchor(node);
        return anchored(std::move(node), waiver);
    }
    const int v = branches ? solver.choose_branch(node, budget) : -1;
    if (solver.is_closed(node)) return left;
    if (branches)
        ++node.depth, node.rounds = 0, node.reach = reach_below_root, node.is_like_root = false;
    left.push_back(std::move(node));
    if (v < 0) return left;

    SteinerNode& down = left[0];
    down.branched = v, down.share_before = down.iterate.value[v];
    down.estimate_before = down.estimate;
    const auto trails = proof_ ? solver.log->branch(v, down.iterate.rows) : std::array<Trail*, 2>{};
    left.push_back(SteinerNode(down));
    left[0].trail = trails[0], left[1].trail = trails[1];
    left[0].box.upper[v] = false;
    left[1].box.lower[v] = true;
    return left;
}

// A tree that may start anywhere lets the LP mix small plans with large ones. So either this client
// is served, and the tree starts beside it, or it is waived and the next one is asked. A plan that
// arc dominance turns into one that serves an earlier client is in that client's branch.
std::vector<SteinerNode> SteinerSearch::anchored(SteinerNode node, int waiver) const {
    ++node.depth, node.rounds = node.quiet_rounds = 0, node.reach = SteinerNode{}.reach;
    std::vector<SteinerNode> both(2, node);
    both[1].box.lower[waiver] = true;
    both[0].box.upper[waiver] = both[0].is_adrift = false;
    for (const auto [v, arc] : graph_.into(graph_.root()))
        if (!graph_.is_waiver(v) &&
            !graph_.instance.adjacent(graph_.original[v], graph_.original[waiver]))
            both[0].box.upper[graph_.reverse(arc)] = false;
    return both;
}

void SteinerSearch::remember_root(const SteinerNode& root, bool is_done) {
    const std::lock_guard lock(mutex_);
    root_iterate_ = root.iterate, root_box_ = root.box;
    status_.root_is_done = is_done;
    status_.root_rounds = root.depth > 0 ? status_.root_rounds + 1 : root.rounds;
    status_.root_cost = std::ldexp(root.bound, Costs(graph_).shift);
}

void SteinerSearch::put_back(Place place, std::vector<SteinerNode> nodes,
                             std::unique_ptr<NodeSolver> solver) {
    const std::lock_guard lock(mutex_);
    open_.erase(place);
    status_.nodes += nodes.size() != 1;
    for (SteinerNode& node : nodes) {
        const Weight least_cost = node.least_cost;
        const double priority = node.bound;
        open_.push_back({std::move(node), least_cost, priority});
    }
    // What the boxes have lost is no better than the incumbent.
    const Weight cutoff = incumbent_.backbone_cost();
    open_.remove_if([&](const Open& open) { return !open.is_taken && open.least_cost >= cutoff; });
    incumbent_.tighten(incumbent_.total_weight - least_cost());
    status_.cuts += std::exchange(solver->cuts, 0);
    status_.separation_seconds += std::exchange(solver->separation_seconds, 0);
    idle_solvers_.push_back(std::move(solver));
}

Weight SteinerSearch::least_cost() const {
    Weight least = incumbent_.backbone_cost();
    for (const Open& open : open_) least = std::min(least, open.least_cost);
    return least;
}

Claim SteinerSearch::claim() {
    if (!proof_) throw std::logic_error("this search writes no proof");
    return proof_->claim(least_cost());
}

SteinerStatus SteinerSearch::status() {
    const std::lock_guard lock(mutex_);
    return status_;
}

std::vector<float> SteinerSearch::shares() {
    const std::lock_guard lock(mutex_);
    std::vector<float> share(graph_.instance.size());
    for (int v = 0; v < graph_.size(); ++v) share[graph_.original[v]] = root_iterate_.value[v];
    return share;
}

Mask SteinerSearch::rounded() {
    std::unique_lock lock(mutex_);
    const std::vector<float> value = root_iterate_.value;
    lock.unlock();
    return round_to_backbone(graph_, value);
}

std::vector<Cut> SteinerSearch::priced_cuts() {
    const std::lock_guard lock(mutex_);
    std::vector<Cut> cuts;
    for (const auto& [row, price, idle, name] : root_iterate_.rows) {
        if (row->kind != Row::Kind::cut || price <= 0) continue;
        auto& [side, t] = cuts.emplace_back(row->cut);
        for (int& v : side) v = graph_.original[v];
        if (t >= 0) t = graph_.original[t];
    }
    return cuts;
}

// The incumbent may have improved since the root was solved, so its prices are used again.
Box SteinerSearch::fix_by_reduced_costs() {
    const std::lock_guard lock(mutex_);
    DualBound dual(graph_);
    dual.evaluate(root_iterate_, root_box_);
    dual.narrow(root_box_, incumbent_.backbone_cost());
    Box box{Mask(graph_.instance.size()), Mask(graph_.instance.size())};
    for (int v = 0; v < graph_.size(); ++v) {
        box.lower[graph_.original[v]] = root_box_.lower[v];
        box.upper[graph_.original[v]] = root_box_.upper[v];
    }
    return box;
}

}  // namespace mlst
