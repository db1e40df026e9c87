"""The search's constants, all in one place. None depends on a particular instance."""

# The race. A step is about one placement of one item.
LANES_WITHOUT_LIMIT = 2
STEPS_WITHOUT_LIMIT = 28_000_000
STEPS_PER_PAIR_OF_ITEMS = 30_000
STEPS_PER_SECOND = 20_000_000
STEPS_PER_CALL = 40_000
LEAST_STEPS_PER_PASS = 10_000
SLICE_SECONDS = 0.03
FIRST_HEAT_SECONDS = 0.08
LEAST_SHARE_OF_A_HEAT = 0.3
HEAT_GROWTH = 2.5
# Every run with a time limit does the very same for this long, so that a longer one cannot lose.
COMMON_SECONDS = 1.1
# A search may run this many times its share of a heat to finish a plan.
GRACE = 8
# A rival keeps its lane while its distance from the bound is at most this times the leader's.
RIVAL_FACTOR = 2.0

# Which searches enter.
FEW_ITEMS = 40
PASSES_LEAST_ITEMS = 300
# A core holds the items at most this many times smaller than the one at the middle of the area.
CORE_SIZE_RATIOS = (12, 50, 250)
CORE_MOST_ITEMS = 512
BEAM_MOST_ITEMS = 4096
PRIORITY_MOST_ITEMS = 4096
SEQUENCE_MOST_ITEMS = 30_000
RUIN_MOST_ITEMS = 500
RUIN_MOST_CORE_ITEMS = 5_000
HOT_START_MOST_ITEMS = 1_000
INSERTION_MOST_ITEMS = 30_000
SQUEEZE_MOST_STEPS = 4_000_000
SQUEEZE_MOST_ITEMS_HIGH = 300
TOP_ITEMS = (130, 300)
TOP_ITEMS_PER_CLUSTER = 16
GLUING_MOST_ITEMS = 1_000
GLUING_MOST_ITEMS_PER_CLUSTER = 15
GLUING_MOST_CELLS = 10_000_000
PERFECT_MOST_ITEMS = 128
PERFECT_FAVOURED_ITEMS = 36
PERFECT_LONGEST_SIDE = 2048
# Pieces are tried by the logarithm of their area, plus noise of this deviation.
PERFECT_NOISE = 0.5

# Beam search.
BEAM_FIRST_WIDTH = 12
BEAM_GROWTH = 1.5
BEAM_PASSES_PER_ROUND = 8
BEAM_PASSES_FOLLOWED = 2
BEAM_MOST_WORDS = 8_000_000
BEAM_MOST_SEGMENTS = 100
# The target lies at most this share of the gap below the best plan, at first and in the end.
BEAM_FIRST_STRIDE = 0.8
BEAM_LEAST_STRIDE = 0.2
# The weights of its prices: where each starts, and the deviation of its logarithm.
BEAM_WEIGHTS = {
    "toll": (0.12, 0.5),
    "toll_power": (1.1, 0.2),
    "tall": (0.06, 0.6),
    "tall_power": (0.8, 0.3),
    "wide": (0.1, 0.7),
    "wide_power": (2.0, 0.4),
    "bulky": (0.003, 1.0),
    "towering": (0.003, 1.5),
}
# After each round: the share of the way to the best weights, and what is left of the deviations.
BEAM_LEARNING_RATE = 0.7
BEAM_SETTLING = 0.93
BEAM_LEAST_DEVIATION = 0.3
# These add to an item's own `bulky` weight. A share of the premium fades with each pass.
BEAM_NOISE = 0.001
BEAM_PREMIUM = 0.007
BEAM_FORGETTING = 0.02

# Sequence annealing. Temperatures and margins count mean item areas.
HOT = 0.04
WARM = 0.02
COLD = 0.009
EXCESS_WEIGHT = 0.6
WASTE_MARGIN = 0.04
LOOKAHEAD = 1
# Turning a cluster's schedule round in time lets both of its ends improve.
MOVES_PER_TURNING = 80
SIMILAR_ITEMS = 10
LONGEST_BLOCK = 4
LONGEST_RUN = 24
SNAPSHOT_WORDS = 16_000_000
# Out of 100: swap similar items, swap any, move one, shuffle nearby, swap blocks, swap tails or
# reverse a run, and for the rest flip a rectangle's side.
MOVE_SHARES = (30, 8, 20, 15, 17, 5)

# Priority annealing.
PRIORITY_TEMPERATURE = 0.15
# Steps per item without progress before it starts again from other ranks.
PRIORITY_PATIENCE = 60_000
# The same per pair of items, under a target that leaves no waste.
PRIORITY_TIGHT_PATIENCE = 12
PRIORITY_NEARBY_PERCENT = 60
PRIORITY_NEARBY_RANKS = 20

# Ruin and recreate. Temperatures count mean job areas.
RUIN_HOT = 0.03
RUIN_COLD = 0.004
# Steps per job without a plan, before it goes back to the best with another stride.
RUIN_PATIENCE = 12_000
# Steps per job that its first heat lasts at least.
RUIN_LEAST_HEAT = 8_000
RUIN_MOST_JOBS = 50
# How often a move starts at a job like one that waits, and takes in a second cluster.
RUIN_SIMILAR_SITE = 0.6
RUIN_SECOND_SITE = 0.5
# The target lies at most this share of the gap below the best plan.
RUIN_STRIDE = 0.9
# A waiting job's weight grows by this share of its area in as many moves as there are jobs, counted
# within these limits. A share of that fades per call.
RUIN_IMPATIENCE = 0.3
RUIN_IMPATIENCE_JOBS = (100, 600)
RUIN_FORGETTING = 0.05
# Jobs return in the order of width * duration ** exponent, each scaled by up to e ** noise.
RUIN_EXPONENTS = (1.0, 2.2)
RUIN_NOISE = 1.0

# Gluing. Temperatures count whole sides of a cluster.
GLUING_HOT = 0.4
GLUING_COLD = 0.1
GLUING_MOVES_PER_ITEM = 6_000
