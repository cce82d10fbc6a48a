// A table holds the ways in which the eliminated part of the graph can meet a bag. Each bag vertex
// is undominated, dominated, or chosen; the chosen ones are split into classes that are connected
// so far. States are grouped by their pattern of chosen vertices.
#pragma once

#include <bit>

#include "core/graph.hpp"

namespace mlst {

using Slots = std::uint32_t;

struct State {
    Weight cost;  // of the eliminated vertices
    // What is still to do: undominated slots, and the lowest slot of each class.
    Slots needs;
    std::uint32_t first_class;
};

// The two states that one came from. The top bit says that the vertex eliminated was chosen.
struct Origin {
    static constexpr std::uint32_t chosen_bit = 1u << 31;
    std::uint32_t left, right;
};

struct Group {
    Slots chosen;
    std::uint32_t begin, end;
};

struct Table {
    std::vector<int> scope;
    int eliminated = 0;
    std::vector<Group> groups;
    std::vector<State> states;
    std::vector<Slots> classes;
    std::vector<Origin> origins;

    std::span<const Slots> classes_of(const State& state, Slots chosen) const {
        return {classes.data() + state.first_class,
                static_cast<std::size_t>(std::popcount(state.needs & chosen))};
    }
    std::size_t bytes() const {
        return groups.capacity() * sizeof(Group) + states.capacity() * sizeof(State) +
               classes.capacity() * sizeof(Slots) + origins.capacity() * sizeof(Origin);
    }
};

}  // namespace mlst
