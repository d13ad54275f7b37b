"""The blocks of sensors with any number of stages are numbered and linked as their indices say."""

from itertools import product

import numpy as np
import pytest

from corrcore._hierarchy.labels import EMPTY, Index, Labels

STAGES = [(1,), (1, 1, 1), (3,), (2, 1, 3)]


def chains(stages):
    return Labels(tuple(tuple((j, j + 1) for j in range(n)) for n in stages))


def every_block(stages):
    return list(product(*(product(range(n + 1), repeat=2) for n in stages)))


def label_of(labels, block):
    return sum(labels.label(m, ket, bra) for m, (ket, bra) in enumerate(block))


@pytest.mark.parametrize("stages", STAGES)
def test_each_block_has_a_label_of_its_own_and_knows_its_adjoint(stages):
    labels = chains(stages)
    assert sorted(label_of(labels, x) for x in every_block(stages)) == list(labels.all)
    for block in every_block(stages):
        label = label_of(labels, block)
        assert labels.values[label] == block
        assert labels.values[labels.adjoint[label]] == tuple(pair[::-1] for pair in block)
    assert labels.top == sum(map(labels.excited, range(len(stages))))


@pytest.mark.parametrize("stages", STAGES)
def test_a_block_is_fed_by_the_earlier_ones_that_have_one_index_lower_by_one(stages):
    labels = chains(stages)
    table = np.array(labels.values)
    for label in labels.all:
        steps = table[label] - table
        origins = np.flatnonzero((steps >= 0).all(axis=(1, 2)) & (steps.sum(axis=(1, 2)) == 1))
        expected = {(x, Index(*np.argwhere(steps[x])[0])) for x in origins}
        assert {(link.origin, link.moved) for link in labels.below[label]} == expected
        for link in labels.below[label]:
            assert link.origin < label == link.target
            assert link == labels.link(link.origin, link.moved, link.before + 1)
            assert link in labels.above[link.origin]


def test_the_first_sensor_can_be_joined_to_the_labels_of_the_others():
    whole, others = chains((2, 1, 3)), chains((1, 3))
    for first, pair in (EMPTY, (0, 0)), (whole.excited(0), (2, 2)):
        joined = whole.with_first(first, np.array(others.all))
        assert [whole.values[x] for x in joined] == [(pair, *x) for x in others.values]
