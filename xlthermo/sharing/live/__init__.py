"""Goal Seeks that stay solved: the changing cell gets a formula that needs nothing installed."""
