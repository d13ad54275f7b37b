"""One open page: the wiring from its browser to its state, and from its frames back."""
