"""One file for each card: what it computes, from which settings, and what it draws.

`card.py` has the classes to derive from. `registry.py` finds every card in this folder, and
`request.py` turns a state and its cards into work. Workers run all this, so it imports no Panel.
"""
