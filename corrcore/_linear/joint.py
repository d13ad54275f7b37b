"""The stages of a network as one linear map, on their states laid end to end."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property

import numpy as np
from scipy import sparse

from corrcore._linear.extended import Extended, lift_of
from corrcore._linear.maps import CALL_SECONDS, Map, Unstored, seconds_of
from corrcore._linear.route import Network, Route, State, total
from corrcore._types import Numbers


class Joint(Unstored):
    """G, or its transpose, in the caller's basis."""

    def __init__(self, route: Route, network: Network, transposed: bool = False) -> None:
        self.route, self.network, self.transposed = route, network, transposed
        ends = np.cumsum([0, *(stage.sector.size for stage in network.values())]).tolist()
        self.places: Mapping[int, slice] = dict(
            zip(network, map(slice, ends, ends[1:]), strict=True)
        )
        self.size = ends[-1]
        self.shape = self.size, self.size

    @cached_property
    def T(self) -> Joint:
        return Joint(self.route, self.network, not self.transposed)

    @property
    def seconds(self) -> float:
        return sum(seconds_of(matrix) + CALL_SECONDS for matrix, _ in self._pieces().values())

    def packed(self, state: State, *shape: int) -> Numbers:
        rows = self.route.lift(np.zeros((*shape, self.size), complex))
        for key, part in state.items():
            rows[..., self.places[key]] = part
        return rows

    def unpacked(self, rows: Numbers) -> State:
        return {key: rows[..., place] for key, place in self.places.items()}

    def applied(self, rows: Numbers) -> Numbers:
        state, image = self.unpacked(rows), lift_of(rows)(np.empty(rows.shape, complex))
        for key, stage in self.network.items():
            own = self.route.symmetry.matrix(stage.sector, self.route.lift)
            terms = [state[key] @ (own.T if self.transposed else own), -(state[key] * stage.shift)]
            terms += self.route.inflows(self.network, key, state, self.transposed)
            image[:, self.places[key]] = total(terms)
        return image

    def fastest_form(self) -> Map:
        """One sparse matrix, if its pieces are stored as doubles."""
        pieces = self._pieces()
        if any(isinstance(matrix, Unstored | Extended) for matrix, _ in pieces.values()):
            return self
        values = [np.concatenate([np.full(s.sector.size, -s.shift) for s in self.network.values()])]
        rows, columns = [np.arange(self.size)], [np.arange(self.size)]
        for (origin, key), (matrix, factor) in pieces.items():
            entries = sparse.coo_array(matrix)
            values.append(entries.data * factor)
            rows.append(entries.row + self.places[origin].start)
            columns.append(entries.col + self.places[key].start)
        where = np.concatenate(rows), np.concatenate(columns)
        return sparse.csc_array(
            (np.concatenate(values), where[:: -1 if self.transposed else 1]), self.shape
        )

    def _pieces(self) -> dict[tuple[int, int], tuple[Map, complex]]:
        pieces: dict[tuple[int, int], tuple[Map, complex]] = {}
        for key, stage in self.network.items():
            pieces[key, key] = self.route.symmetry.matrix(stage.sector, self.route.lift), 1
            pieces |= {(origin, key): self.route.leg(leg) for origin, leg in stage.feeds.items()}
        return pieces
