"""Samples in two stages: clusters by size, and then units in each.

`frame` tells how a frame's rows make clusters, and `notices` what to know of a plan for them. `first_stage` draws the
clusters, and `second_stage` the units in them: at once, or from a `listing` made in the field.
"""

from strataplan.frames.clustered.first_stage import ClusterDraw
from strataplan.frames.clustered.frame import ClusterFrame, ClusterSettings
from strataplan.frames.clustered.listing import SampledClusters, draw_from_listing
from strataplan.frames.clustered.notices import cluster_notices

__all__ = ["ClusterDraw", "ClusterFrame", "ClusterSettings", "SampledClusters", "cluster_notices", "draw_from_listing"]
