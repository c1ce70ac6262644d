"""Where a valid request may not say what its author meant: a percentage for a share, a total for a mean, another unit.

`inputs` looks at the strata and variables, `targets` at what each limit asks for, and `precedence` at limits that
replace others. None needs an allocation, so each runs once for a request. A doubt must be rare enough to be read, so
every threshold lies well outside what real surveys use.
"""

from strataplan.planning.doubts.inputs import about_inputs, about_unit_cvs
from strataplan.planning.doubts.targets import about_targets, estimands_of

__all__ = ["about_inputs", "about_targets", "about_unit_cvs", "estimands_of"]
