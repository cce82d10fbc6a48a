// Which pairs of sites come out of reach when a link is cut.
#pragma once

#include "core/graph.hpp"

namespace mlst {

// Each loss is the position of an arc of the link, and that of the pair. The pairs must be within
// the limit, and be sorted by their first site. Only the subtree below a link is measured again.
Edges reach_losses(const Graph& links, const std::vector<double>& length,
                   std::span<const Edge> pairs, double limit);

}  // namespace mlst
