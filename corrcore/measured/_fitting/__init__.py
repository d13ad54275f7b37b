"""The steps of `fit` and `fit_comb`, each of which uses only those before it here.

- `piecewise.py`, `correlation.py`: a model's g²(τ) as polynomials, which can be blurred.
- `bins.py`, `counts.py`, `widths.py`, `comb.py`, `recording.py`: the Poisson deviance, and the
  counts and widths that a histogram stands for.
- `formula.py`: the mean count in a bin, its parameters and its derivatives.
- `redundancy.py`: the parameters that add nothing to the others.
- `arguments.py`: the checks on what the caller gave.
- `minimise.py`, `candidates.py`, `search.py`: the least deviance, and where to start from.
- `plateau.py`: data that don't lie level.
- `errors.py`, `summary.py`, `goodness.py`, `cautions.py`: what the result says, and how far it can
  be trusted.
- `peaks.py`: the areas of a comb.
"""
