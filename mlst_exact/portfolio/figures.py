"""Every figure that the schedule and its members go by.

Each group names the script in benchmarks/ that judges a change to it. A *pick* is a relay of the
best answer that had to be chosen. A *promise* is a claim to time: 1 is usual, and 0 waits.
"""

# The schedule: compare.py, threads.py
SHORTEST_TURN, LONGEST_TURN = 0.005, 0.1  # seconds
TURNS_PER_AGE = 50  # between those, a turn is this part of the time so far
BONUS = 2.0  # added to the promise of a member that is closing the gap at full pace
FULL_PACE = 0.1  # the share of the gap that it would close if the solve took as long again
FADING = 4  # a gain counts for 1/e after this part of the time so far
OPENING_SECONDS = 0.04  # for a try before any thread is started

# Several blocks: networks.py, habits.py
LEAST_SHARE_SECONDS = 0.05  # a small block beside a huge one needs this to start
FIRST_TURN_SECONDS = 1.0  # with a gap to reach, no block keeps the others waiting for longer

# What kind of block it is: compare.py, networks.py, site_lists.py
COVER_TRIAL_SECONDS = (
    1.0  # with up to SOME_PICKS, the cover search has so long before the LP's turn
)
TRIAL_SECONDS = 0.1  # for each kind of windows, or thrice that while neither has gained
FEW_PICKS = 12  # the cover search tends to be over before a decomposition is found
SOME_PICKS = 40  # beyond this the LP tends to be sooner
MANY_PICKS = 100  # beyond this the cover search rarely ends
LP_ROUNDS = 10  # after so many, the LP's bound is near its last
CLOSABLE_GAP = 4  # in picks; branching on the LP rarely closes more
HOPELESS_GAP = 200  # in picks; beyond this the LP has time only while it is closing the gap
LEAST_FIXED = 0.1  # the share of the open vertices to fix before the DP is tried again
LONGEST_COOLING = 1000  # moves a vertex, without a time limit
FIRST_ORDER_SECONDS = 0.02  # and the next for each edge: a narrow graph is decomposed by then
SECONDS_PER_EDGE = 3e-6  # also the unit of the estimates in a repeated search

# Promises: compare.py, networks.py
COVER_WITH_FEW, COVER_FAVOURED, COVER_CHALLENGED, COVER_WITH_MANY, COVER_ALONE = 20, 6, 2, 0.5, 0.2
DP_BEFORE_ORDER, DP_WITHOUT_ORDER = 10, 0.1
# By the DP's estimate: up to so many seconds, this promise.
DP_FOR_A_PROOF = ((0.1, 10), (float("inf"), 0.3))  # it can give the tree, but not the proof
DP_UNREFINED = ((0.1, 10), (1e3, 2), (float("inf"), 0.3))
DP_REFINED = ((60, 20), (600, 4), (float("inf"), 1))
SUBSET_DP = ((1, 10), (float("inf"), 2))
LP_ROOT, LP_BESIDE_COVER = 1.5, 0.2
BRANCHING_IN_REACH, BRANCHING_IN_SIGHT = 3, 0.5  # within the closable gap, and thrice that
FIXING, WINDOWS, PATHS, QUICK_BOUNDS = 2, 0.5, 0.5, 1
ANNEALING_GAINS, ANNEALING_STALLS, ANNEALING_BESIDE_COVER = 2, 0.15, 0.3
IN_THE_BACKGROUND = 0.1  # of any member that is unlikely to matter

# With wishes: plans.py, beside_release.py, limits.py
MOST_COLUMNS = 700  # undecided sites; the compiled search keeps a dense tableau at each level
SCIP_TRIAL_SECONDS = 2.0  # after that it goes into the background, if the gap is out of sight
TREE_LIKE_DEGREE = 4  # under this mean degree the Steiner LP, on SCIP, is far the strongest
COVERED_DEGREE = 6  # above this mean degree a backbone says little of a coverage above 1
FIRST_TRY_SECONDS = 0.3  # most small plans are proved by then, and never need SCIP
FIRST_OPENING, LONG_OPENING = 0.005, 0.03  # seconds of the branch-and-cut before any thread starts
BRIEF_OPENING = 0.001  # of each other search, between those two
PLAIN_SITES_PER_SECOND = 500  # for the first solve without the wishes
CHECK_SECONDS_PER_SITE = 2e-5  # set aside for the last check, up to a quarter of the time
CHECK_SECONDS_PER_PAIR = 1e-6  # and for the routes
RACE_SECONDS = 0.02  # of a search, before its rungs say which of the two is the faster
MOST_LEAD = 8  # the factor by which the faster one's promise may pass the other's
PROVER, PLAIN_OPTIMUM, ROW_GENERATION = 6, 6, 30  # promises
LOCAL_FRESH, LOCAL_FAR, LOCAL_NEAR = 4, 1.2, 0.25  # after a gain; with a gap over one pick; else
FRESH_SECONDS, FRESH_FACTOR = 0.005, 3  # fresh for so long, and so many times as long as it took
LOCAL_LEAD = 0.75  # the share of the local search that found the best plan

# Under a budget or a share: budget.py
ROUNDS_UNGUIDED = 8  # of the local search, before it asks for the LP's latest point
KNAPSACK_GAP = 0.04  # beyond this share, the knapsack search rarely ends if it has not at once
KNAPSACKS_NEAR, KNAPSACKS_FAR = 3, 0.4

# A repeated search: habits.py
REPEAT_MEMORY_MB = 4000
FIRST_POLLS, SECONDS_PER_POLL = 16, 3e-4
SCIP_SECONDS = 2.0  # the others have had so long before SCIP runs to its end
