"""From a frame to strata with their sizes.

`cells` sorts the units into cells as the `brief` asks. `problem` restates them for `solvers.cuts`, and `boxes` turns
the cuts that it finds into rules. `choosing` joins these steps, `sizing` has an allocation method find and check the
sizes, `listed` finds those for unequal chances, and `notices` adds the warnings.
"""

from strataplan.frames.designs.brief import DEFAULT_MIN_POPULATION, Brief
from strataplan.frames.designs.cells import Cells
from strataplan.frames.designs.choosing import CUTTING_METHODS, Designed, design
from strataplan.frames.designs.notices import notices

__all__ = ["CUTTING_METHODS", "DEFAULT_MIN_POPULATION", "Brief", "Cells", "Designed", "design", "notices"]
