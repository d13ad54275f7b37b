"""Pure functions from a snapshot to arrays. Workers run them, so they import no Panel."""
