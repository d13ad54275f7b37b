"""What a plot shows, in words, arrays and colours. Every renderer starts from here."""
