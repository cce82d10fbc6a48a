#include "cover/cover_search.hpp"

#include <future>
#include <stdexcept>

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

void check_sizes(const CoverSettings& settings, int size) {
    for (const Subproblem& fates : settings.subproblems)
        if (std::ssize(fates) != size) throw std::logic_error("a subproblem has the wrong length");
    for (const auto& images : settings.automorphisms)
        if (std::ssize(images) != size || std::ranges::min(images) < 0 ||
            std::ranges::max(images) >= size)
            throw std::logic_error("an automorphism is not of this graph");
}

void describe_instance(SharedSearch& shared) {
    const Instance& instance = shared.incumbent.instance;
    shared.adjacency.reset(instance.size(), words_for(instance.size()));
    shared.lightest = std::numeric_limits<Weight>::max();
    for (int v = 0; v < instance.size(); ++v) {
        for (int u : instance.neighbours(v)) set_bit(shared.adjacency[v], u);
        if (instance.forced_leaf[v] || instance.is_relay(v)) continue;
        shared.lightest = std::min(shared.lightest, instance.weight[v]);
        shared.heaviest = std::max(shared.heaviest, instance.weight[v]);
    }
}

}  // namespace

std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const auto& worker : usable_workers()) names.push_back(worker.first);
    return names;
}

CoverOutcome cover_search(Incumbent& incumbent, const Budget& budget,
                          const CoverSettings& settings) {
    if (incumbent.instance.size() > cover_search_most_vertices) return {.out_of_memory = true};
    check_sizes(settings, incumbent.instance.size());
    const Work work = worker_for(settings.instructions);
    SharedSearch shared{incumbent, budget, settings};
    describe_instance(shared);
    if (settings.proof) shared.proof.emplace(settings.proof);

    const auto guarded = [&](bool first, const Start& start) {
        try {
            work(shared, first, start);
        } catch (...) {
            shared.pool.abandon();
            throw;
        }
    };
    std::vector<std::future<void>> helpers;
    guarded(true, [&] {
        while (std::ssize(helpers) + 1 < settings.threads)
            helpers.push_back(launch([&] { guarded(false, Start{}); }));
    });
    for (auto& helper : helpers) helper.get();

    CoverOutcome outcome{!shared.pool.abandoned(), shared.out_of_memory, shared.nodes,
                         shared.batched_nodes, shared.relaxation};
    for (const CoverNode& node : shared.pool.untaken()) shared.leave_open(node);
    outcome.open = std::move(shared.open);
    if (!outcome.finished || !settings.subproblems.empty()) return outcome;
    outcome.claim.least_cost = std::min(settings.target, incumbent.backbone_cost());
    if (shared.proof) outcome.claim.pieces = shared.proof->pieces();
    incumbent.tighten(incumbent.total_weight - outcome.claim.least_cost);
    return outcome;
}

}  // namespace mlst
