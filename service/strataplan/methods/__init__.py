"""The allocation methods, a module to each family, and their registry."""
