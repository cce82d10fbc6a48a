#include "cover/cover_search.hpp"

#include <stdexcept>

#include "core/structure.hpp"
#include "cover/shared_search.hpp"

namespace mlst {
namespace {

using Work = void (*)(SharedSearch&, bool, const Start&);

std::vector<std::pair<std::string, Work>> usable_workers() {
    std::vector<std::pair<std::string, Work>> workers;
#ifdef MLST_X86
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2")) {
        if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512dq"))
            workers.emplace_back("avx512", work_avx512);
        workers.emplace_back("avx2", work_avx2);
    }
#endif
    workers.emplace_back("portable", work_portable);
    return workers;
}

Work worker_for(const std::string& instructions) {
    for (const auto& [name, work] : usable_workers())
        if (name == instructions) return work;
    throw std::invalid_argument("this processor lacks the instruction set");
}

void describe_instance(SharedSearch& shared) {
    const Instance& instance = shared.incumbent.instance;
    shared.adjacency.reset(instance.size(), words_for(instance.size()));
    shared.may_relay_alone = lone_relays(instance);
    shared.lightest = std::numeric_limits<Weight>::max();
    for (int v = 0; v < instance.size(); ++v) {
        for (int u : instance.neighbours(v)) set_bit(shared.adjacency[v], u);
        if (!instance.is_movable(v)) continue;
        shared.lightest = std::min(shared.lightest, instance.weight[v]);
        shared.heaviest = std::max(shared.heaviest, instance.weight[v]);
    }
}

}  // namespace

bool cover_search_takes(const Instance& instance) {
    for (int v = 0; v < instance.size() && instance.has_wishes(); ++v)
        if (instance.is_undecided(v) && instance.is_costless(v)) return false;
    return instance.wishes.coverage == 1;
}

void CoverSettings::check(const Instance& instance) const {
    const auto refuse = [](bool is_wrong, const char* what) {
        if (is_wrong) throw std::invalid_argument(what);
    };
    const bool is_varied = !automorphisms.empty() || !subproblems.empty();
    refuse(proof && is_varied, "a proof suits neither automorphisms nor subproblems");
    refuse(instance.has_wishes() && (is_varied || local_search),
           "wishes suit no automorphisms, subproblems or local search");
    refuse(proof && (instance.wishes.connectivity > 1 || instance.wishes.max_hops),
           "a proof has no rule for these wishes");
    refuse(!instance.routes != !lessons, "lessons go with routes");
    refuse(!cover_search_takes(instance), "the cover search cannot meet these wishes");
    for (const Subproblem& fates : subproblems)
        refuse(std::ssize(fates) != instance.size(), "a subproblem has the wrong length");
    for (const auto& images : automorphisms)
        refuse(std::ssize(images) != instance.size() || std::ranges::min(images) < 0 ||
                   std::ranges::max(images) >= instance.size(),
               "an automorphism is not of this graph");
}

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const auto& worker : usable_workers()) names.push_back(worker.first);
    return names;
}

CoverOutcome cover_search(Incumbent& incumbent, const Budget& budget,
                          const CoverSettings& settings) {
    if (incumbent.instance.size() > cover_search_most_vertices) return {.out_of_memory = true};
    settings.check(incumbent.instance);
    const Work work = worker_for(settings.instructions);
    SharedSearch shared{incumbent, budget, settings};
    describe_instance(shared);
    if (settings.lessons) shared.lessons = settings.lessons->sifted();
    if (!shared.is_connected()) shared.relaxation = Relaxation::rows;
    if (settings.proof) shared.proof.emplace(settings.proof);

    shared.pool.work_on_threads(settings.threads, [&](int number, const Start& start_helpers) {
        work(shared, number == 0, start_helpers);
    });

    CoverOutcome outcome{!shared.pool.abandoned(), shared.out_of_memory, shared.nodes,
                         shared.batched_nodes, shared.relaxation};
    for (const CoverNode& node : shared.pool.untaken()) shared.leave_open(node);
    outcome.open = std::move(shared.open);
    if (!outcome.finished || !settings.subproblems.empty()) return outcome;
    outcome.claim.least_cost = std::min(settings.target, incumbent.backbone_cost());
    if (shared.proof) outcome.claim.pieces = shared.proof->pieces();
    incumbent.raise_cost_bound(outcome.claim.least_cost);
    return outcome;
}

}  // namespace mlst
