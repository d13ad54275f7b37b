"""The live page: all that stands around the figures, and what a gesture on one means."""
