"""The private numerics behind `Solver`. docs/method.md explains how they fit together."""
