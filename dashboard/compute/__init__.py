"""What the cards compute with, and the frame that holds their results. It imports no Panel."""
