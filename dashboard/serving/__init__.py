"""What all visitors share: the server, its workers and the cache of frames."""
