// Finds violated vertex cuts around one site, at a cost that does not grow with the network. The
// flow goes from the site to the horizon of a ball of vertices that have a share.
#pragma once

#include <optional>

#include "plan/rows.hpp"

namespace mlst {

class LocalCuts {
public:
    explicit LocalCuts(const Instance& instance)
        : instance_(instance), place_(instance.size(), -1), side_(instance.size()) {}

    // The row is one of separation.hpp. The ball has about `reach` vertices.
    std::optional<CoveringRow> around(int site, const std::vector<double>& share, int reach);

private:
    enum Side : std::uint8_t { far, near, cut };

    std::vector<int> near_side(int site, const std::vector<double>& share, int reach);
    std::optional<CoveringRow> row_for(std::vector<int> inside, const std::vector<double>& share);

    const Instance& instance_;
    std::vector<int> place_;
    std::vector<Side> side_;
};

}  // namespace mlst
