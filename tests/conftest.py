"""How much is run: a sample with --quick, the usual tests, or with --thorough all of them."""

import pytest

# These start a server or a browser, or solve large emitters, which takes seconds for each test.
_SLOW = ("/browser/", "/server/", "::test_the_commands_", "test_textbook", "test_few_questions")


# Frozen tests that take half a minute each. Their files can't be given a mark.
_FROZEN_AND_SLOW = ("::test_the_commands_take_a_limit", "::test_the_export_writes_the_same")


def pytest_itemcollected(item):
    if any(name in item.nodeid for name in _FROZEN_AND_SLOW):
        item.add_marker(pytest.mark.slow)


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="run a sample from every part")
    parser.addoption("--thorough", action="store_true", help="also run the slow tests and repeats")


def _sample(items):
    """One case of each test. Of the slow ones, only those that are marked quick."""
    cases = {}
    for item in items:
        if item.get_closest_marker("quick") or not any(x in item.nodeid for x in _SLOW):
            cases.setdefault(item.nodeid.partition("[")[0], item)
    return list(cases.values())


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    usual = [x for x in items if not any(map(x.get_closest_marker, ("thorough", "slow")))]
    kept = list(items) if config.option.thorough else usual
    kept = _sample(kept) if config.option.quick else kept
    config.hook.pytest_deselected(items=[*set(items) - set(kept)])
    items[:] = kept
