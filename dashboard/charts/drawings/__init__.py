"""Drawings as SVG shapes in plain data. Their colours are roles in the look."""
