"""Two-time quantities of a shot: the histogram's peaks, and the indistinguishability.

Times up to the end of the pulses go by a table of pairs. After that L is constant, and the
integrals are solutions of Lyapunov's and Sylvester's equations.
"""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_sylvester

from corrcore._hierarchy.blocks import Hierarchy, Probe
from corrcore._hierarchy.counting import count, remembered
from corrcore._hierarchy.delays import chain_of
from corrcore._linear.driven import Driven
from corrcore._linear.maps import dense
from corrcore._linear.route import Leg, Network, Stage
from corrcore._linear.symmetry import TRACE
from corrcore._linear.timeline import TO_SERIES, Timeline
from corrcore._linear.two_times import TwoTimes
from corrcore._types import Array


class _Alone:
    """One probe's blocks. After the pulses they obey dx/dt = x·`matrix`, from x = `end`."""

    def __init__(self, route: Driven, probe: Probe) -> None:
        self.hierarchy = hierarchy = Hierarchy(route, [probe])
        nodes = [0] if probe.is_plain else [0, 1, 2, 3]
        self.matrix = route.decaying(hierarchy.network(nodes, 0))
        last = [TO_SERIES.sum(axis=0) @ route.on_nodes(hierarchy.block(x))[-1] for x in nodes]
        self.end = np.concatenate(last)
        # What takes x to each block.
        edges, identity = np.cumsum([0, *map(len, last)]), np.eye(len(self.end))
        self.parts = {node: identity[:, edges[n] : edges[n + 1]] for n, node in enumerate(nodes)}
        if probe.is_plain:
            self.parts[1] = route.static.push(identity, hierarchy.leg(0, 0))
            self.parts[3] = route.static.push(self.parts[1], hierarchy.leg(1, 1))
        self.count = float(count(route, probe))


_alone = remembered(_Alone)


def peaks(
    route: Driven, longer: Timeline, probes: Sequence[Probe], central: Array, side: Array
) -> tuple[Array, Array]:
    """At delays ≥ 0, of pairs from one shot and from two. The `longer` timeline holds them."""
    hierarchy, first = Hierarchy(route, probes), _alone(route, probes[0])
    second = _alone(route, probes[1])
    chain = chain_of(Hierarchy(route.static, probes))
    blocks = [hierarchy.block(node) * chain.shares[node] for node in chain.network]
    rows = [np.concatenate([route.on_nodes(x) for x in blocks], axis=-1)]
    late = [np.concatenate([route.afterwards(x) for x in blocks])]
    if len(side):  # the later photon's blocks are then its own, whatever the first counter saw
        own = [(node >> 2, chain.shares[node]) for node in chain.network]
        states = [route.on_nodes(second.hierarchy.block(node)) * share for node, share in own]
        rows.append(np.concatenate(states, axis=-1) * route.on_nodes(first.hierarchy.block(3)))
        both = solve_sylvester(first.matrix.T, second.matrix, -np.outer(first.end, second.end))
        reached = first.parts[3][:, 0] @ both
        late.append(np.concatenate([reached @ second.parts[node] * share for node, share in own]))
    observer = np.zeros(rows[0].shape[-1], complex)
    observer[-len(chain.observer) :] = chain.observer
    evolution = route.joined(chain.network, longer)
    table = TwoTimes.of(evolution, longer, np.array(rows), np.array(late), observer)
    chance = first.count * second.count
    return table.along(0, central) / chance, table.along(1, side) / chance if len(side) else side


def indistinguishability(route: Driven, probe: Probe) -> float:
    """∫∫|G¹|² over N². G¹ starts from the blocks (1, 0) and (1, 1)."""
    alone, home, line = _alone(route, probe), route.symmetry.home, route.timeline
    closing = Leg(home, TRACE, probe.channel, True, probe.gain)
    network: Network = {1: Stage(home, np.zeros(()), {})}
    if probe.is_plain:
        observer = dense(route.static.pull(np.ones(1), closing))
    else:
        network = {**network, 3: Stage(TRACE, alone.hierarchy.shift(2), {1: closing})}
        observer = np.eye(home.size + 1)[-1]
    rows = np.concatenate([route.on_nodes(alone.hierarchy.block(x)) for x in network], axis=-1)
    nothing = np.zeros((1, len(observer)))
    table = TwoTimes.of(route.joined(network, line), line, rows[None], nothing, observer)

    matrix, start = route.decaying(network), np.hstack([alone.parts[node] for node in network])
    seen = solve_sylvester(matrix, matrix.conj().T, -np.outer(observer, observer.conj()))
    after = solve_sylvester(
        alone.matrix.T, alone.matrix.conj(), -np.outer(alone.end, alone.end.conj())
    )
    ends = table.ends[0].reshape(-1, len(observer))
    gathered = (ends.T * line.weights.ravel()) @ ends.conj() + start.T @ after @ start.conj()
    return 2 * (table.power() + float((gathered * seen).sum().real)) / alone.count**2
