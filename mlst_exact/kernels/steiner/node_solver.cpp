#include "steiner/node_solver.hpp"

#include <unordered_set>

#include "core/service.hpp"
#include "core/structure.hpp"
#include "steiner/dual_ascent.hpp"
#include "steiner/pricing.hpp"

namespace mlst {
namespace {

// Tuned on power and fibre networks. A run of steps ends in a restart, which speeds them up.
constexpr int root_steps = 140, further_root_steps = 3, node_steps = 100, probe_steps = 40;
constexpr std::size_t root_probes = 30, node_probes = 6;
constexpr int most_node_rounds = 6, most_idle = 1, most_reach = 2500;
// Links for each entry that the steps have read. The two then take about the same time.
constexpr double separation_work = 0.1;

}  // namespace

void PseudoCosts::record(int v, bool up, float share, double gain) {
    const std::lock_guard lock(mutex_);
    Record& record = records_[v][up];
    record.sum += std::max(gain, 0.0) / std::max(up ? 1 - share : share, 0.05f);
    ++record.count;
}

std::optional<double> PseudoCosts::score(int v, float share) const {
    const std::lock_guard lock(mutex_);
    const auto [down, up] = records_[v];
    if (down.count == 0 || up.count == 0) return std::nullopt;
    return score_of(down.sum / down.count * share, up.sum / up.count * (1 - share));
}

double PseudoCosts::score_of(double down, double up) {
    return std::max(down, 0.005) * std::max(up, 0.005);
}

NodeSolver::NodeSolver(const ArcGraph& graph, Incumbent& incumbent, PseudoCosts& pseudo_costs,
                       SteinerProof* proof)
    : graph_(graph),
      incumbent_(incumbent),
      pseudo_costs_(pseudo_costs),
      costs_(graph),
      steps_(graph),
      dual_(graph),
      separation_(graph) {
    if (proof) log.emplace(*proof);
    if (!graph.instance.limit) return;
    const Market& market = market_.emplace(incumbent);
    const auto worth = [&](int t) { return static_cast<double>(market.amount[t]); };
    for (int v : graph.original) {
        double stake = market.is_client(v) ? 4 * worth(v) : 1;
        for (int t : market.clients(v)) stake += worth(t) / std::sqrt(market.instance.degree(t));
        stakes_.push_back(stake / (static_cast<double>(market.total_worth) + 1));
    }
}

void NodeSolver::close_arcs(Box& box) const {
    for (int v = 0; v < graph_.size(); ++v) {
        if (box.upper[v]) continue;
        for (const auto [u, arc] : graph_.into(v))
            box.upper[arc] = box.upper[graph_.reverse(arc)] = false;
    }
}

void NodeSolver::propagate_limit(SteinerNode& node) {
    Box& box = node.box;
    Mask lower(graph_.instance.size()), upper(graph_.instance.size());
    for (int v = 0; v < graph_.size(); ++v)
        lower[graph_.original[v]] = box.lower[v], upper[graph_.original[v]] = box.upper[v];
    const bool is_empty = !market_->confine(lower, upper);
    if (!is_empty && lower == upper) incumbent_.offer_backbone(lower);
    if (is_empty || lower == upper) {
        node.least_cost = most_weight;
        return;
    }
    for (int v = 0; v < graph_.size(); ++v)
        box.lower[v] = lower[graph_.original[v]], box.upper[v] = upper[graph_.original[v]];
    close_arcs(box);
    // A share that is less than the leading digits can show leaves no client to start at.
    if (node.is_adrift && anchor(node) < 0) node.is_adrift = false;
    node.least_cost = std::max(node.least_cost, graph_.spent(box));
}

void NodeSolver::propagate(SteinerNode& node) {
    if (market_) return propagate_limit(node);
    const Instance& instance = graph_.instance;
    Box& box = node.box;
    Mask allowed(instance.size()), held(instance.size());
    for (int v = 0; v < graph_.size(); ++v)
        allowed[graph_.original[v]] = box.upper[v], held[graph_.original[v]] = box.lower[v];
    std::optional<Confines> confines;
    if (!instance.spans())
        confines = confine(instance, allowed, std::move(held));
    else if (is_backbone(instance, allowed))
        confines = {find_blocks(instance, allowed).is_cut_vertex, std::move(allowed)};
    if (!confines) {
        node.least_cost = most_weight;
        if (log) log->connect(), log->note(most_weight);
        return;
    }
    bool is_decided = true, has_learnt = false;
    for (int v = 0; v < graph_.size(); ++v) {
        if (confines->needed[graph_.original[v]] && !box.lower[v]) box.lower[v] = has_learnt = true;
        if (!confines->usable[graph_.original[v]] && box.upper[v])
            box.upper[v] = false, has_learnt = true;
        is_decided &= box.lower[v] == box.upper[v];
    }
    close_arcs(box);
    const Weight spent = graph_.spent(box);
    node.least_cost = std::max(node.least_cost, spent);
    if (log && has_learnt) log->connect();
    if (log) log->note(spent);
    if (is_decided) incumbent_.offer_backbone(confines->usable);
}

// How far the bound must still rise to close the node, in costs.
double NodeSolver::room(const SteinerNode& node) const {
    return costs_.from(cutoff() - 1) - node.bound;
}

// Returns the number of arcs that have come into play.
int NodeSolver::bound(SteinerNode& node) {
    dual_.evaluate(node.iterate, node.box);
    const int entered = exchange_arcs(graph_, dual_, node.box, node.iterate);
    const float factor = dual_.best_factor(node.box);
    std::vector<float> prices;  // as they were
    if (factor < 0.999f) {
        for (auto& priced : node.iterate.rows)
            prices.push_back(std::exchange(priced.price, priced.price * factor));
        dual_.evaluate(node.iterate, node.box);
    }
    node.least_cost = std::max(node.least_cost, dual_.least_cost());
    node.bound = std::max(node.bound, dual_.value());
    const bool has_narrowed = !is_closed(node) && dual_.narrow(node.box, cutoff());
    if (log && (has_narrowed || is_closed(node)))
        log->prices(node.iterate.rows, dual_.least_cost());
    else if (log)
        log->defer(node.iterate.rows, dual_.least_cost());
    for (std::size_t r = 0; r < prices.size(); ++r) node.iterate.rows[r].price = prices[r];
    if (has_narrowed) propagate(node);
    return entered;
}

// Drops the cuts that have long had no price, and returns the number of new ones.
int NodeSolver::exchange_cuts(SteinerNode& node, const Budget& budget) {
    const double started = clock_seconds();
    auto& rows = node.iterate.rows;
    for (auto& [row, price, idle, name] : rows)
        idle = row->may_leave() && price < 1e-6f ? idle + 1 : 0;
    std::erase_if(rows, [](const auto& priced) { return priced.idle > most_idle; });
    std::unordered_set<std::uint64_t> keys;
    for (const auto& priced : rows)
        if (priced.row->kind == Row::Kind::cut) keys.insert(priced.row->key);
    int added = 0;
    std::size_t entries = 0;
    for (const auto& priced : rows) entries += priced.row->entries();
    const std::size_t most = std::min(2 * entries, most_entries);
    Mask inside(graph_.size() + 1);
    for (int g : violated_groups(graph_, node.iterate)) {
        auto row = std::make_shared<Row>(graph_.group_row(g, inside));
        if ((entries += row->entries()) > most) break;
        rows.push_back({std::move(row)});
        ++added;
    }
    for (Row& row : separation_.violated(node.iterate.value, node.reach,
                                         separation_work * steps_.work(), budget)) {
        if (!keys.insert(row.key).second || (entries += row.entries()) > most) continue;
        rows.push_back({std::make_shared<Row>(std::move(row))});
        ++added;
    }
    cuts += added;
    separation_seconds += clock_seconds() - started;
    return added;
}

// Even prices that are worse than the node's own may narrow its box. Returns whether it has paid.
bool NodeSolver::ascend(SteinerNode& node, const Budget& budget) {
    const double before = node.bound;
    const auto usable = [&] { return static_cast<double>(std::ranges::count(node.box.upper, 1)); };
    const double usable_before = usable();
    Iterate other = ascended(graph_, node.box, node.iterate, random_, budget);
    std::swap(other, node.iterate);
    bound(node);
    if (node.bound <= before + 1e-3) std::swap(other, node.iterate);
    return node.bound > before + 0.1 * room(node) || usable() < 0.97 * usable_before;
}

bool NodeSolver::round(SteinerNode& node, const Budget& budget) {
    if (!graph_.instance.spans() && !market_ && node.ascends_at-- == 0) {
        for (int misses = 0;
             misses < 1 + 3 * (node.ascent_pause == 1) && !is_closed(node) && !budget.must_stop();)
            if (ascend(node, budget))
                node.ascent_pause = 1, misses = 0;
            else
                ++misses;
        node.ascends_at = (node.ascent_pause *= 2) - 1;
        if (is_closed(node)) return true;
    }
    const bool is_root = node.is_like_root;
    const double before = node.bound;
    steps_.load(node.iterate, node.box);
    steps_.run(node.iterate, is_root ? root_steps + further_root_steps * node.rounds : node_steps,
               budget);
    node.estimate = steps_.estimate();
    const int entered = bound(node);
    if (is_closed(node)) return true;
    // The first point is too rough to be worth cutting off.
    if ((++node.rounds == 1 && is_root) || budget.must_stop()) return false;
    const double sampled = separation_.sampled();
    const double added = exchange_cuts(node, budget) / sampled + entered / 4;
    const double room_left = std::max(room(node), 0.0), lag = node.estimate - node.bound;
    if (!is_root) {
        const bool may_close = lag > room_left;
        return node.rounds >= most_node_rounds * (may_close ? 3 : 1) ||
               (!may_close && lag < 0.3 * room_left + 0.02 && added < 8 + graph_.size() / 200);
    }
    if (node.is_adrift && node.rounds > 2 && graph_.stake(graph_.original[anchor(node)]) >= 1)
        return true;
    // Long searches are dear, so they wait until short ones find little.
    const bool sees_all = node.reach >= std::min(most_reach, graph_.size());
    const bool is_quiet = node.bound - before < (0.002 * room_left + 0.002) * sampled &&
                          lag < 0.02 * room_left + 0.02;
    // Between served vertices that lie far apart, short searches find many cuts of little worth.
    const bool is_slow =
        !graph_.instance.spans() && node.rounds > 12 && node.bound - before < 0.003 * room_left;
    if ((added <= graph_.size() / 50 || is_slow) && !sees_all) node.reach += node.reach / 2;
    node.quiet_rounds = is_quiet ? node.quiet_rounds + 1 : 0;
    return (sees_all && node.quiet_rounds >= 2 + node.rounds / 10) ||
           node.rounds > 50 + graph_.size();
}

// The gain of one branch, after a few steps. Nothing if that closes it.
std::optional<double> NodeSolver::probe(SteinerNode& node, int v, bool up, const Budget& budget) {
    Iterate trial = node.iterate;
    Box box = node.box;
    box.lower[v] = box.upper[v] = up;
    steps_.limit(v, up, up);
    steps_.run(trial, probe_steps, budget);
    steps_.limit(v, false, true);
    const double gain = steps_.estimate() - node.estimate;
    pseudo_costs_.record(v, up, node.iterate.value[v], gain);
    dual_.evaluate(trial, box);
    if (dual_.least_cost() < cutoff()) return gain;
    if (log) log->refute(v, up, std::move(trial.rows));
    return std::nullopt;
}

// The vertex of the best record, and the most doubtful of those that have none.
std::vector<int> NodeSolver::candidates(const SteinerNode& node) const {
    std::pair<double, int> best{-1, -1};
    std::vector<std::pair<double, int>> untried;
    for (int v = 0; v < graph_.size(); ++v) {
        if (node.box.lower[v] == node.box.upper[v]) continue;
        const float share = node.iterate.value[v];
        const double doubt = share * (1 - share) + 1e-3;
        const double cost = market_ ? stakes_[v] : costs_.of(v);
        // The LP understates this cost until the vertex is decided.
        if (costs_.of(v) == Costs::most && share > 0.5f) return {v};
        if (doubt < 0.05)
            best = std::max(best, {1e-9 * doubt * cost, v});
        else if (const auto score = pseudo_costs_.score(v, share))
            best = std::max(best, {*score, v});
        else
            untried.emplace_back(doubt * cost * std::sqrt(graph_.into(v).size()), v);
    }
    std::ranges::sort(untried, std::greater{});
    untried.resize(std::min(untried.size(), node.depth == 0 ? root_probes : node_probes));
    std::vector<int> chosen;
    if (best.first > 1e-5 || untried.empty()) chosen.push_back(best.second);
    for (const auto& [doubt, v] : untried) chosen.push_back(v);
    return chosen;
}

int NodeSolver::anchor(const SteinerNode& node) const {
    std::pair<double, int> best{-1, -1};
    for (int v = graph_.size() - 1; graph_.is_waiver(v); --v)
        if (!node.box.lower[v])
            best = std::max(best, {stakes_[v] * (1.1 - node.iterate.value[v]), v});
    return best.second;
}

int NodeSolver::choose_branch(SteinerNode& node, const Budget& budget) {
    const std::vector<int> vertices = candidates(node);
    if (vertices.size() == 1) return vertices[0];
    steps_.load(node.iterate, node.box);
    std::pair<double, int> best{-1, vertices[0]};
    for (int v : vertices) {
        if (budget.must_stop()) break;
        const auto down = probe(node, v, false, budget), up = probe(node, v, true, budget);
        if (down && up) {
            best = std::max(best, {PseudoCosts::score_of(*down, *up), v});
            continue;
        }
        node.box.lower[v] = node.box.upper[v] = !down;
        if (!down && !up) node.least_cost = most_weight;
        if (!down && !up && log) log->connect(), log->note(most_weight);
        if (!is_closed(node)) propagate(node);
        return -1;
    }
    return best.second;
}

}  // namespace mlst
