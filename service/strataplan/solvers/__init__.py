"""Arrays in, arrays out: nothing here knows a request.

`programme` states the problem with many targets. `shape` solves in closed form where there is one criterion, and
`continuous` where there are many. `one_criterion` and `whole` then find whole sizes. `choices` picks from lists, such
as those of `two_stage`, and `cuts` makes the strata. These searches share `duality`, `reductions`, `effort` and
`highs`. `rounding` is for rules, and `determinant` for Kim's criterion. docs/solvers.md follows the stages.

A tuned constant settles how fast a search goes and how much it proves. No bound's validity rests on one, but for the
allowances for rounding error, which say so.
"""
