"""Every number by which the Python layer chooses a path or steers a heuristic.

cpp/runtime/tuning.hpp has the core's. None of them affects what is proved, and only tests and
benchmarks change any. *Work* is counted in matrix entries; that of a network is one product's.
"""

from dataclasses import dataclass

# The work of a network whose product takes a sixth of a millisecond. The million products of a
# thorough job then take minutes. At five edges a node, that is 28,000 nodes.
_LARGE = 5e5
_CACHED_NODES = 2**21 // 8  # whose opinions fill the cache, so that a sweep waits for memory


@dataclass(slots=True)
class Tuning:
    # fast.equilibrium.
    compiled_nodes: float = _CACHED_NODES  # from which compiling repays a single solve
    repeated_nodes: float = _CACHED_NODES / 8  # and a repeated one, with comparing the matrices,
    repeated_entries: float = _LARGE  # unless the graph is nearly empty
    remembered_matrices: int = 4  # a script seldom alternates between more

    # Lazy greedy.
    exact_lazy_work: float = 7e8  # nodes × work: the first round's columns take about a second
    first_shortlist: float = 0.1  # of the nodes, just past that, so that quality falls gradually

    # The search.
    polishing_steps: int = 30  # inside the ranges: most of the gain comes early
    history_points: tuple[int, int] = (2, 24)  # each takes a solve, so their number falls
    history_work: float = 24 * _LARGE  # as a network grows: this, over its work
    effect_tolerance: float = 1e-5  # of the solves that only rank stooges

    # Gradient ascent.
    forward_tolerance: float = 1e-6  # of each residual: well below what a step moves
    adjoint_tolerance: float = 1e-3  # a gradient needs only its direction
    first_budget: float = 1 / 32  # of all possible change: few doublings from most flips
    rough_cuts: tuple[float, ...] = (0.24, 0.1, 0.04)  # shares of a flip's budget, to find groups,
    fine_cuts: tuple[float, ...] = (0.02, 0.008, 0.003)  # and then to trim the cheapest
    steered_work: float = _LARGE  # past which an ascent for each budget takes too long
    steered_steps: float = 2  # in all, as a multiple of those for one budget
    steered_overshoot: float = 0.3  # of the way to the bar, which lets groups of stooges form
    # Huber's c, in standard deviations of the opinions. The estimate's error vanishes with c, but
    # so does the number of nodes that the gradient sees, so the candidates stop well above 0.
    huber_candidates: tuple[float, ...] = (0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0)
    huber_trials: int = 5  # perturbed networks that judge them,
    huber_perturbation: float = 0.05  # each by as much as the paper's
    huber_scouts: tuple[float, ...] = (1, 0.5, 2)  # multiples of c that the paper advises trying
    huber_finishers: tuple[float, ...] = (1, 0.5, 0.25)  # sharper ones trim the cheapest flip

    # The search under other norms.
    sharpening: tuple[float, ...] = (0.25, 0.05, 0.01)  # multiples of c, ever nearer the median,
    sharp_steps: tuple[float, ...] = (0.3, 0.05, 0.01)  # with steps that do not leap over it
    refining_steps: tuple[int, int] = (10, 100)  # the fewest that settle, and the most that gain
    refining_entries: float = _LARGE  # with the nodes: a larger graph gets fewer steps
    roughest_drift: float = 1e-4  # the tolerance of a probe that is far from the least drift

    # Hierarchies.
    tree_work: float = 1e10  # cells visited, some ten seconds, before "auto" turns to the search
    tree_node_work: float = 5e4  # where that is more, since a price takes dozens of passes to find
    front_widths: tuple[int, ...] = (12, 48, 192, 768)  # the narrow ones mostly suffice
    bands: tuple[tuple[int, int], ...] = ((5, 4), (17, 8))  # rows, and ancestors taken as swayed
    aimed_bars: int = 8  # of a shift, that the price places; a few mostly come within a vote
    narrow_gap: float = 1e-3  # of the bound: such a bracket is worth only
    narrow_share: float = 0.25  # this much of the work
    unsearched_gap: float = 0.01  # the search seldom comes nearer to the bound

    # Defence.
    ranked_work: float = _LARGE  # past which a look ahead for each choice takes too long
    batches: int = 2  # of the budget then; each takes a repair of the flip
    rival_flips: int = 4  # that a choice is weighed against,
    rival_cost: float = 1.5  # if they cost at most so many times the cheapest
    rival_overlap: float = 0.85  # and share less than this of their stooges
    softness: float = 0.1  # of the cheapest: hurting a flip this much dearer is still progress
    candidate_work: float = 3e6  # over the network's: nodes tried for each choice,
    candidates: tuple[int, int] = (8, 32)  # within these limits; effort scales all but the first
    kept_candidates: float = 0.4  # the share of them that is tried against the next flip
    single_steps: int = 12  # later choices matter less, and are made in batches
    swaps: int = 10  # each takes two searches
    failed_swaps: int = 5  # in a row, after which the rest seldom gain
    trimmed_nodes: int = 50  # the last chosen, each of which takes a search to drop
    branches: int = 300  # the most that an exact finish can afford
    history_steps: int = 12  # enough to draw a curve; each takes a whole flip
    report_proof: float = 0.05  # of prove's effort, for each flip that is shown: about a second
    planning_effort: float = 0.05  # of a search, which need only rank defences,
    swap_effort: float = 0.02  # find candidates,
    branch_effort: float = 0.1  # or prove a small flip
    defence_time: tuple[float, ...] = (0.25, 0.55, 0.5)  # of what is left: flip, choice and curve

    # The table of assumptions, which should take no longer than twenty flips.
    scenario_effort: float = 0.1  # from a known flip, mostly within a few percent of the default
    mended_work: float = _LARGE  # past which mending that flip takes longer than searching afresh
    survey_searches: int = 60  # nine scenarios in each random row,
    survey_checks: int = 4  # and so many repeated by a default flip,
    full_survey_work: float = _LARGE  # up to this work. Past it both fall,
    survey_decline: float = 0.75  # with this power of it, to one scenario from 140,000 nodes
    exact_survey: float = 100  # times the work of a hierarchy, whose flips have no quicker form
    concurrent_work: float = 20 * _LARGE  # of the scenarios that are held at once
    as_given_time: float = 0.4  # of a time limit

    # The audit, which should take a minute at most.
    audit_work: float = 10 * _LARGE  # past which only the flip and the safety margin fit
    audit_planning: float = 0.5  # of harden's effort
    audit_steps: int = 2  # of its defence's curve
    audit_searches: int = 26  # of its table of assumptions: three scenarios in each random row,
    audit_checks: int = 1  # and a default flip for the weakest
    audit_scenario: float = 0.03  # the effort of each scenario
    audit_trials: int = 5  # of the same stooges under noise,
    audit_trial: float = 0.015  # each with this effort, since it starts from them
    work_a_minute: float = 3e10  # measured; by it, a slow method is left out on every machine
    stooge_products: float = 15  # measured for lazy greedy,
    ascent_products: float = 300  # for one ascent,
    flip_ascents: float = 20  # and for a flip by ascents

    # Edges.
    pair_bytes: float = 1 << 29  # for the columns of one batch of pairs: all of them to 8,192 nodes
    all_columns_nodes: int = 4096  # as the core keeps them all
    exact_pair_work: float = 2e6  # pairs × nodes in a round there, a few milliseconds,
    column_work: float = 1.2e7  # and pairs × a product's work on a larger graph,
    least_pairs: int = 8  # whose columns fill a block for each of two threads
    column_residual: float = 1e-2  # their residuals may add up to this, and seldom come near it,
    roughest_column: float = 1e-4  # as long as no entry is further off than this
    median_pairs: float = 16  # times as many, since estimates of a median are poor
    widening: int = 4  # of the list at most, while a pair off it may gain more
    listed_rounds: int = 8  # after which the estimates of a large graph are too old
    aged_gain: float = 0.01  # as they are once half of the listed gains have moved by this share
    scanned_pairs: int = 100_000  # that get an estimate in a round, a few hundredths of a second
    paired_nodes: int = 32  # of each kind, where no candidates are given,
    spanning_nodes: int = 7  # and from one end of the opinions to the other
    swapped_edges: int = 3  # on a large graph, where edges seldom hinder each other

    # Baselines and input.
    betweenness_work: float = 3e8  # sources × edges, a few seconds; past it sources are sampled,
    betweenness_sources: int = 32  # but enough of them to find the hubs
    # Weight that each node gets on everyone, as shares of the mean degree, to split a graph. Much
    # keeps dangling parts from taking the eigenvector over, and little keeps dense parts from it.
    regularisers: tuple[float, ...] = (1.0, 0.02)
    dense_split_nodes: int = 100  # ARPACK is unreliable on fewer
    swapping_rounds: int = 30  # that improve a split; they seldom gain for longer
    block_bytes: int = 1 << 22  # of text at a time: it stays in the cache, and repays the threads


tuning = Tuning()
