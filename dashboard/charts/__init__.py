"""What a plot shows, in words and arrays. Views draw it, and exports write it."""
