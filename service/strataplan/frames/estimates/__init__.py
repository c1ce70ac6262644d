"""A survey's variables, as each unit's expected value and residual variance.

`variables` says what is asked. `expectations` gives the units' figures, from the frame, a guess or `learning`, and
`calibration` takes out what the estimator will. A `survey` holds all that. `tabulation` sums it into the model's
strata, and `series` derives the values whose totals have the estimates' errors. `delivery` gives their variances
under unequal chances, `simulation` measures them, and `notices` has the warnings.
"""
