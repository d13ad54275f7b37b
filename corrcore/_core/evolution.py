"""How the blocks evolve between two detections, by three independent means."""

from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np
from scipy import sparse

from corrcore._core.extended import Extended, rounded
from corrcore._core.hierarchy import Hierarchy, legs_of, total
from corrcore._core.propagate import propagate
from corrcore._types import Array, Numbers

State = Mapping[int, Numbers]

# After this many of the longest lifetime, nothing changes in a double.
_SETTLED = 200

# A random wait this many lifetimes long shows the steady term; a longer one only loses digits.
_LONGEST_MEAN = 10


class Evolution:
    """The nodes that survive the detections in the mask `detected`, or some of them."""

    def __init__(self, hierarchy: Hierarchy, detected: int, nodes: Sequence[int] = ()) -> None:
        self.hierarchy, self.detected = hierarchy, detected
        nodes = nodes or [n for n in range(hierarchy.top + 1) if n & detected == detected]
        self.nodes = [node for node in nodes if hierarchy.sector(node).size]

    def exponents(self, node: int) -> Array:
        modes = self.hierarchy.route.symmetry.modes(self.hierarchy.sector(node))
        return np.asarray(modes.rates - rounded(self.hierarchy.shift(node, self.detected)))

    def expansion(self, state: State) -> Iterator[tuple[Array, dict[int, Array]]]:
        """The closed form on the modal route, by Parlett's recurrence.

        Yields exponents z and matrices C, such that each block is Σ exp(zt) @ C[node].
        """
        exponents = {node: self.exponents(node) for node in self.nodes}
        rest = dict(state)
        for origin in self.nodes:
            if origin not in rest:
                continue
            parts = {origin: np.diag(rest[origin])}
            for node in self.nodes:
                if node & origin != origin:
                    continue
                if (node ^ origin).bit_count() == 1:  # spares a product with a diagonal matrix
                    matrix, gain = self.hierarchy.leg(origin, (node ^ origin).bit_length() - 1)
                    feeds = [(rest[origin] * gain)[:, None] * matrix]
                else:
                    feeds = self._feeds(node, parts)
                if feeds:
                    source = total(feeds)
                    gaps = exponents[origin][:, None] - exponents[node]
                    parts[node] = np.divide(source, gaps, out=source, where=source != 0)
                    rest[node] = rest.get(node, 0) - parts[node].sum(axis=0)
            yield exponents[origin], parts

    def by_modes(self, state: State, response: Callable[[Array], Array]) -> State:
        """The blocks, with `response(z)` standing for exp(zt)."""
        result: dict[int, Array] = {}
        for exponents, parts in self.expansion(state):
            for node, part in parts.items():
                result[node] = result.get(node, 0) + response(exponents) @ part
        return result

    def averaged(self, state: State, mean: Array) -> State:
        """The blocks after a random wait of this mean, which is a Laplace transform.

        That takes only solves, so it checks the closed form cheaply.
        """
        hierarchy, result = self.hierarchy, dict[int, Numbers]()
        for node in self.nodes:
            terms = self._feeds(node, result)
            if node in state:
                terms.append(state[node] * (1 / mean)[..., None])
            if terms:
                shift = hierarchy.shift(node, self.detected) + 1 / mean
                result[node] = hierarchy.route.solve(hierarchy.sector(node), shift, total(terms))
        return result

    def mean_for(self, times: Array) -> Array:
        """The means with which `averaged` can stand in for these times."""
        return np.asarray(np.minimum(times, _LONGEST_MEAN * self._lifetime()))

    def by_steps(self, state: State, time: float) -> State:
        """The blocks on a direct route."""
        places = self._places()
        row = self.hierarchy.route.lift(np.zeros((1, places[self.nodes[-1]].stop), complex))
        for node, place in places.items():
            row[0, place] = state[node]
        row = propagate(self._generator(), row, self._settled(np.array([time])))
        return {node: row[0, place] for node, place in places.items()}

    def responses(self, times: Array) -> State:
        """On a direct route: what each element of each block adds to the top, at each time."""
        places = self._places()
        rows = np.zeros((len(times), places[self.nodes[-1]].stop), complex)
        rows[:, -1] = 1
        start = self.hierarchy.route.lift(rows)
        end = propagate(self._generator().T, start, self._settled(times))
        return {node: end[:, place] for node, place in places.items()}

    def _feeds(self, node: int, state: State) -> list[Numbers]:
        origins = ((node ^ 1 << leg, leg) for leg in legs_of(node & ~self.detected))
        return [self.hierarchy.push(state[o], o, leg) for o, leg in origins if o in state]

    def _places(self) -> dict[int, slice]:
        ends = np.cumsum([0] + [self.hierarchy.sector(node).size for node in self.nodes])
        return {node: slice(ends[i], ends[i + 1]) for i, node in enumerate(self.nodes)}

    def _settled(self, times: Array) -> Array:
        return np.asarray(np.minimum(times, _SETTLED * self._lifetime()))

    def _lifetime(self) -> float:
        decay = np.sort(np.concatenate([abs(self.exponents(n).real) for n in self.nodes]))
        return float(1 / decay[1])  # decay[0] is the steady state's

    def _generator(self) -> Numbers:
        """All the nodes' equations as one sparse matrix, for row vectors."""
        hierarchy, places = self.hierarchy, self._places()
        symmetry, lift = hierarchy.route.symmetry, hierarchy.route.lift
        pieces = []
        for node in self.nodes:
            sector = hierarchy.sector(node)
            shift = hierarchy.shift(node, self.detected)
            pieces.append(
                (node, node, symmetry.matrix(sector, lift).T - shift * np.eye(sector.size))
            )
            for leg in legs_of(hierarchy.top & ~node):
                if node | 1 << leg in places:
                    matrix, gain = hierarchy.leg(node, leg)
                    pieces.append((node, node | 1 << leg, matrix * gain))
        found = [np.nonzero(rounded(piece)) for _, _, piece in pieces]
        rows, columns = (
            np.concatenate([f[k] + places[p[k]].start for f, p in zip(found, pieces, strict=True)])
            for k in (0, 1)
        )
        values = [piece[where] for where, (_, _, piece) in zip(found, pieces, strict=True)]
        size = places[self.nodes[-1]].stop

        def assembled(data: list[Array]) -> sparse.csr_array:
            return sparse.csr_array((np.concatenate(data), (rows, columns)), (size, size))

        if lift is Extended:
            return Extended(assembled([v.high for v in values]), assembled([v.low for v in values]))
        return assembled(values)
