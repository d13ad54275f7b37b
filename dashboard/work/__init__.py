"""What visitors share: the workers, which alone run a model, and the cache of frames."""
