"""A seeded walk through the page: random moves, with the same checks after each.

moves.py    what a visitor can do next, from the schema, the page and the session's commands
checks.py   what must hold of any page
walker.py   makes the moves on a real session with real workers, and shrinks a walk that fails

`python -m tests.dashboard.walk` is the wide run, and tests/dashboard/browser/test_walk.py the
short form in a browser.
"""
