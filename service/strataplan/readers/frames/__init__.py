"""A table with a row for each unit, as the columns that an operation asks for."""
