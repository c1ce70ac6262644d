"""Where a table lies in a grid: its header, its rows of totals, and the way back to a cell."""
