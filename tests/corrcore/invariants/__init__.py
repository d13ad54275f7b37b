"""What must hold for any emitter, tried on seeded random cases.

A case is a pure function of a property's name and a seed. It comes out right, refused or wrong.
`test_invariants.py` runs a quick set, and `python -m tests.corrcore.invariants` a wide one.

| File | Holds |
|---|---|
| `systems.py` | an emitter and its pulses, as plain matrices |
| `draws.py` | the ranges of drives, rates and widths |
| `families.py`, `lighting.py` | random emitters, and the drives and pulses that light them |
| `questions.py` | the public calls, with random sensors and times |
| `unchanged.py`, `cavities.py`, `agreement.py`, `cancelling.py` | the properties |
| `references.py` | right values that share no code with the library |
| `comparison.py` | the tolerances |
| `cases.py` | the properties by name, and the verdict on one case |
"""
