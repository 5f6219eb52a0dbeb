"""Mutation by one random move, and variable neighbourhood descent on cost that never worsens the criterion."""

import math

import numpy as np

from tidyroute.heuristics.data import DMIN, Data
from tidyroute.heuristics.paper.moves import NEIGHBOURHOODS, TWO_OPT, make_move, move_change
from tidyroute.heuristics.random import below
from tidyroute.heuristics.state import State, keep, true_value, undo
from tidyroute.problem.jit import hot_kernel, inlined


@hot_kernel
def mutate(data: Data, state: State, stream: np.ndarray) -> None:
    """Make one random move that adds no overload, if a hundred draws find one."""
    for _ in range(100):
        kind = below(stream, NEIGHBOURHOODS)
        u, v = 1 + below(stream, data.n), 1 + below(stream, len(state.nodes) - 1)
        overload, change = move_change(data, state, kind, u, v)
        if change < math.inf and overload <= 0:
            make_move(data, state, kind, u, v)
            keep(state)
            return


@inlined
def _try(data: Data, state: State, kind: int, u: int, v: int) -> bool:
    """Keep the move if it lowers overload, or lowers cost at no more overload and no worse a criterion."""
    totals, kept = state.totals[0], state.totals[1]
    overload, change = move_change(data, state, kind, u, v)
    if overload > 0 or (overload == 0 and change >= -1e-10 * (1 + totals.cost)):
        return False
    make_move(data, state, kind, u, v)
    if overload == 0 and kind > TWO_OPT and totals.value > kept.value * (1 + 1e-12):
        undo(state)
        return False
    if data.kind == DMIN and kind > TWO_OPT:  # from here on, count the pairs wider than the new diameter
        totals.width_limit, totals.value = true_value(data, state), 0.0
        for number in range(len(state.routes)):
            state.routes[number].pairs = state.kept_routes[number].pairs = 0.0
    keep(state)
    return True


@hot_kernel
def descend(data: Data, state: State, halt: np.ndarray) -> None:
    """Scan the neighbourhoods in the paper's order, and go back to the first after any that improves.

    For `dmin`, the state's width limit must be its diameter.
    """
    kind = 0
    while kind < NEIGHBOURHOODS:
        improved = False
        for u in range(1, data.n + 1):
            if halt[0]:
                return
            if kind > TWO_OPT:
                for v in range(1, len(state.nodes)):
                    improved |= _try(data, state, kind, u, v)
                continue
            v = int(state.routes[state.nodes[u].route].depot)
            for _ in range(state.routes[state.nodes[u].route].size + 1):
                improved |= _try(data, state, kind, u, v)
                v = int(state.nodes[v].succ)
        kind = 0 if improved else kind + 1
