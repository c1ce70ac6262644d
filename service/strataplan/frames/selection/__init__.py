"""Drawing the units of a stratified sample.

`plan` finds each unit's stratum in a saved plan, and the sizes to draw now. `drawing` takes units whose strata are
known: `checks` refuses what cannot be drawn, `numbers` gives each unit its random number, `picking` applies a scheme to
each stratum, `analysis` adds what a variance estimate needs, and `doubts` warns. `settings` holds the caller's choices.

The same seed and ids must give the same sample in every release. No change to `numbers` or a scheme may alter a draw.
"""

from strataplan.frames.selection.checks import check_frame
from strataplan.frames.selection.doubts import never_selected
from strataplan.frames.selection.drawing import Sample, draw, replicates
from strataplan.frames.selection.picking import Entries
from strataplan.frames.selection.plan import Plan
from strataplan.frames.selection.settings import METHODS, Selection

__all__ = ["METHODS", "Entries", "Plan", "Sample", "Selection", "check_frame", "draw", "never_selected", "replicates"]
