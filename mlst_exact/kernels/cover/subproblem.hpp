// A node of the cover search without its matrix and its prices, as it is stored or sent away.
#pragma once

#include <cstdint>
#include <vector>

namespace mlst {

// Stored searches hold these numbers. A refuted vertex is in no good backbone with the chosen ones,
// as other nodes show. A barred one is a forced leaf, or was dropped as replaceable.
enum class Fate : std::uint8_t { free, chosen, refuted, barred };
using Subproblem = std::vector<Fate>;  // by vertex

}  // namespace mlst
