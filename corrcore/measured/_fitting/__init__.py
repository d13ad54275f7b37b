"""The steps of `fit`, each of which uses only those before it here.

- `piecewise.py`, `correlation.py`: a model's g²(τ) as polynomials, which can be blurred.
- `bins.py`, `counts.py`: the Poisson deviance, and the counts that a histogram stands for.
- `formula.py`: the mean count in a bin, its parameters and its derivatives.
- `redundancy.py`: the parameters that add nothing to the others.
- `arguments.py`: the checks on what the caller gave.
- `minimise.py`, `candidates.py`, `search.py`: the least deviance, and where to start from.
- `errors.py`, `goodness.py`, `comb.py`, `cautions.py`: how far the result can be trusted.
"""
