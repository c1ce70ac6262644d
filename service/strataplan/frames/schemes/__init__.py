"""The ways to draw a stratum's units: for each, its probabilities, its variance and its draw."""
