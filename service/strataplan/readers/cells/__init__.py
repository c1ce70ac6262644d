"""A column's cells as text, numbers, labels or ids."""
