"""The numbers by which the Python layer chooses a path or steers a heuristic.

cpp/runtime/tuning.hpp has the core's. None of them affects what is proved, and only tests and
benchmarks change any. *Work* is counted in matrix entries; that of a network is one product's.
"""

import math
from dataclasses import dataclass


@dataclass(slots=True)
class Tuning:
    # A network with more work is large, and the thorough jobs take shortcuts: its product takes a
    # sixth of a millisecond, so their million products would take minutes. At five edges a node,
    # that is 28,000 nodes.
    large_work: float = 5e5

    # Shares of the time left, for the steps of a job. Later steps get what a step does not use.
    minor_time: float = 0.25  # for a step that prepares or adds to the main result
    major_time: float = 0.6  # for the step that gives the main result

    # fast.equilibrium.
    compiled_nodes: float = 262_144  # more opinions outgrow the cache, so compiling repays a solve
    repeated_nodes: float = 32_768  # compiling repays a repeated solve, and comparing the matrices
    direct_resistance: float = 0.1  # with less, a `System` compiles its matrix at once
    remembered_matrices: int = 4  # a script seldom alternates between more

    # The ceiling of a flip.
    hasty_work: float = 4 * large_work  # a smaller network can afford the exact one
    ceiling_products: float = 150  # where walks are short, it takes about 40

    # Lazy greedy.
    exact_lazy_work: float = 7e8  # nodes × work: the first round's columns take about a second
    first_shortlist: float = 0.1  # of the nodes, where screening starts, so quality falls gradually

    # The search.
    polishing_steps: int = 30  # inside the ranges: most of the gain comes early
    history_points: int = 24  # each takes a solve, so a large network gets fewer
    effect_width: float = 0.125  # of the band of voters that ranks stooges, in standard deviations

    # Gradient ascent.
    forward_tolerance: float = 1e-6  # of each residual: well below what a step moves
    adjoint_tolerance: float = 1e-3  # a gradient needs only its direction
    first_budget: float = 0.03125  # of all possible change: few doublings from most flips
    rough_cuts: tuple[float, ...] = (0.24, 0.1, 0.04)  # shares cut from a flip to find groups
    fine_cuts: tuple[float, ...] = (0.015, 0.004)  # shares cut to trim the cheapest flip
    steered_steps: float = 2  # of a steered flip, as a multiple of the steps for one budget
    steered_overshoot: float = 0.3  # of the way to the threshold, which lets groups of stooges form
    steered_damping: float = 0.8  # the power of the vote's shortfall that the budget follows
    steered_factors: tuple[float, float] = (0.8, 1.5)  # limits on the budget's change in one step
    # Huber's c, in standard deviations of the opinions. The estimate's error vanishes with c, but
    # so does the number of nodes that the gradient sees, so the candidates stop well above 0.
    huber_candidates: tuple[float, ...] = tuple(0.25 * math.sqrt(2**k) for k in range(7))
    huber_trials: int = 5  # perturbed networks that judge the candidates
    huber_finishers: tuple[float, ...] = (1, 0.5, 0.25)  # multiples of c that trim a flip

    # The search under other norms.
    # Multiples of c, ever nearer the median, and also step lengths that do not leap over it.
    sharpening: tuple[float, ...] = (0.25, 0.05, 0.01)
    least_steps: int = 10  # a large network gets shorter ascents, but fewer steps do not settle

    # Hierarchies.
    tree_work: float = 1e10  # cells visited, some ten seconds, before "auto" turns to the search
    tree_node_work: float = 5e4  # cells allowed per node if that is more: a price takes many passes
    front_widths: tuple[int, ...] = (12, 96, 768)  # the narrowest mostly suffices
    band: tuple[int, int] = (9, 6)  # rows tried around a plan, and ancestors taken as swayed
    aimed_cutoffs: int = 8  # of a shift, that the price places; a few mostly come within a vote
    narrow_gap: float = 1e-3  # of the bound: a bracket this narrow is worth little more work
    narrow_share: float = 0.25  # of the work, for closing a narrow bracket
    unsearched_gap: float = 0.01  # the search seldom comes nearer to the bound

    # Efforts, as multiples of the caller's.
    planning_effort: float = 0.05  # a search that need only rank defences
    quick_effort: float = 0.1  # a search from known flips: mostly within a few percent of a default
    report_proof: float = 0.05  # prove, for each flip that a report shows: about a second

    # Defence.
    batches: int = 2  # in which a large network's budget is spent; each takes a repair of the flip
    rival_flips: int = 4  # the most that a choice is weighed against
    rival_cost: float = 1.5  # a rival costs at most so many times the cheapest flip
    rival_overlap: float = 0.85  # rivals share less than this of their stooges
    softness: float = 0.1  # of the cheapest: hurting a flip this much dearer is still progress
    candidate_work: float = 3e6  # over the network's work, it gives the nodes tried for each choice
    candidates: tuple[int, int] = (8, 32)  # limits on those nodes; effort scales the upper one
    kept_candidates: float = 0.4  # the share of candidates that is tried against the next flip
    single_choices: int = 12  # nodes that are chosen, and later reconsidered, one at a time
    choice_growth: float = 0.25  # of the nodes so far, for each later batch: those matter less
    failed_swaps: int = 5  # after so many in a row, the rest seldom gain
    trimmed_nodes: int = 50  # the most that are tried for dropping, since each takes a search
    branches: int = 300  # the most that an exact finish can afford
    history_steps: int = 12  # enough to draw a curve; each takes a whole flip

    # The table of assumptions, which should take no longer than twenty flips.
    survey_searches: int = 60  # enough for nine scenarios in each random row
    survey_checks: int = 4  # scenarios that a default flip repeats
    survey_decline: float = 0.75  # a large network's searches fall with this power of its work
    exact_survey: float = 100  # times a hierarchy's work, since its flips have no quicker form
    concurrent_work: float = 20 * large_work  # of the scenarios that are held at once

    # The audit, which should take a minute at most.
    audit_work: float = 10 * large_work  # past it, only the flip and the safety margin fit
    audit_share: float = 0.45  # of harden's planning effort, and of the table's searches
    audit_steps: int = 2  # of the defence's curve
    audit_trials: int = 5  # of the same stooges under noise
    audit_effort: float = 0.03  # of each scenario and each trial

    # Measured, so that a slow method is left out of a comparison on every machine alike.
    work_a_minute: float = 3e10
    stooge_products: float = 15  # for each stooge of lazy greedy
    ascent_products: float = 300  # for one ascent
    flip_ascents: float = 20  # for a flip by ascents

    # Edges.
    plan_overhead: float = 3e4  # of making a plan; a network with less work gets exact gains
    edge_work: float = 100  # of choosing what to add and cut, for each edge of a plan
    exact_vote_nodes: int = 64  # for a vote, those serve only where all pairs can have them
    exact_pair_work: float = 3e7  # pairs with an exact gain in a step, times a plan's work
    measure_work: float = 5e5  # the batches for a measure are this over a plan's work, squared
    vote_work: float = 6e7  # of the plans that revise a flip or a quantile
    revised_plans: tuple[int, int, int] = (16, 80, 300)  # the fewest; the most, and for a flip
    history_work: float = 4e6  # of the plans that give the points of a history
    # For an objective, and for a smoothed vote, which is rough anyway.
    push_tolerance: tuple[float, float] = (3e-3, 0.1)  # of a column: less seldom changes a choice
    edge_trials: tuple[int, int] = (16, 2)  # the most local gains for one choice
    trial_speakers: tuple[int, int, int] = (2, 6, 24)  # for a vote, for one edge, and for a batch
    paired_nodes: int = 64  # the most in a batch, where each is paired with all that many others
    edge_width: tuple[float, float] = (0.005, 0.15)  # of that vote, in standard deviations
    gain_widths: float = 10  # or in so many times the level's gain so far, if that is less
    edge_overshoot: tuple[float, float] = (0.1, 0.9)  # of a revision, in shares of the edges
    edge_progress: float = 0.1  # of the way to a flip: if twice the edges do less, it has stalled

    # Baselines and input.
    betweenness_work: float = 3e8  # sources × edges, a few seconds; past it sources are sampled
    betweenness_sources: int = 32  # the fewest that find the hubs
    # Weight that each node gets on everyone, as shares of the mean degree, to split a graph. Much
    # keeps dangling parts from taking the eigenvector over, and little keeps dense parts from it.
    regularisers: tuple[float, ...] = (1.0, 0.02)
    dense_split_nodes: int = 100  # ARPACK is unreliable on fewer
    swapping_rounds: int = 30  # that improve a split; they seldom gain for longer
    block_bytes: int = 4_000_000  # read at a time: they stay in the cache, and repay the threads


tuning = Tuning()
