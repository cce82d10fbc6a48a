// Finds the pairs that some relays leave without a good route, and a row for each: add every vertex
// that does not give the pair one, and one of those that are left must relay.
#pragma once

#include <unordered_map>

#include "core/random.hpp"
#include "plan/rows.hpp"
#include "routes/hearing.hpp"
#include "routes/needs.hpp"

namespace mlst {

// Proofs hold these numbers.
enum class Lack { route, short_route, spare_relay, spare_link, few_hops };

struct Fault {
    Edge pair;
    Lack lack;
    int failure = -1;  // the relay, or the link's position among the failures
    double limit = 0;
};

// Without its members the pair has that fault.
struct RouteRow {
    std::vector<int> members;
    Fault fault;
};

class RouteOracle {
public:
    RouteOracle(const Graph& graph, const RouteNeeds& needs, std::uint64_t seed);

    // There is none only if the relays meet every need.
    std::vector<Fault> faults(const Mask& relays, std::size_t most);
    // A minimal one among the alive vertices. Those of a great share are the first to be left out.
    RouteRow row_for(const Fault& fault, const Mask& relays, const Mask& alive,
                     const std::vector<float>& share);
    // The same as a row of the LP. Where any one member may fail, two must relay.
    CoveringRow strongest(RouteRow row) const;
    // The relays, and the link failures, whose loss parts some pair even if all candidates relay.
    std::pair<std::vector<int>, std::vector<int>> unavoidable();

private:
    struct Scenario;

    const Hearing& widest(const Fault& scenario);
    bool talk(int a, int b) const;
    void add_unjoined(const Hearing& have, Fault scenario, std::size_t most,
                      std::vector<Fault>& found, const Hearing* wanted = nullptr);
    void add_long(const Metric& metric, Lack lack, const Mask& relays, std::size_t most,
                  std::vector<Fault>& found);
    void spread_route(const Fault& fault, int from, std::vector<double>& away);

    const Graph& graph_;
    const RouteNeeds& needs_;
    Random random_;
    std::vector<int> ends_, queue_;
    Mask is_down_, passable_;
    Hearing hearing_, scratch_;
    std::unordered_map<int, Hearing> widest_;  // by scenario, while there is room
    std::array<std::vector<double>, 2> away_;
};

}  // namespace mlst
