"""The cards of a pulsed model. Most take the place of a steady card with the same name."""
