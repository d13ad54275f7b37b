"""A quick set of the seeded random cases. `python -m tests.corrcore.invariants` runs many more."""

from functools import cache

import pytest

from tests.corrcore.invariants.cases import PROPERTIES, RIGHT, WRONG, verdict

SEEDS = {"steady": range(10), "pulsed": range(5)}
MOST_REFUSED = 0.05  # of the cases, since a solver that refused them all would never be wrong
MAY_BE_REFUSED = "interference_dip", "dark_port", "subradiant_pair"


@cache
def verdicts(name):
    return [verdict(name, seed) for seed in SEEDS[name.partition(".")[0]]]


def report(found):
    return "\n".join(map(str, found))


@pytest.mark.parametrize("name", PROPERTIES)
def test_no_result_is_wrong(name):
    wrong = [x for x in verdicts(name) if x.outcome == WRONG]
    assert not wrong, report(wrong)


@pytest.mark.parametrize("kind", SEEDS)
def test_few_questions_are_refused(kind):
    names = [x for x in PROPERTIES if x.startswith(kind) and not x.endswith(MAY_BE_REFUSED)]
    found = [x for name in names for x in verdicts(name)]
    refused = [x for x in found if x.outcome not in (RIGHT, WRONG)]
    assert len(refused) <= MOST_REFUSED * len(found), report(refused)
