"""What a visitor can take away: numbers, a script and a report."""
