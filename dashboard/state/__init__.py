"""What a visitor has chosen, and the two formats that store it. Nothing here imports Panel."""
