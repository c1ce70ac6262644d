"""A drawn sample."""

from marshmallow import Schema, fields

from strataplan.schemas.responses.common import WarnedSchema, about, count, number, rows, text


class SampledUnitSchema(Schema):
    """A unit or a cluster of the sample, or a reserve."""

    id = text("The unit's id.")
    stratum = text("Its stratum's id.")
    probability = number("Its inclusion probability. A reserve has the one that it had for the sample.")
    weight = number("The inverse of its probability.")
    certainty = fields.Boolean(**about("Whether this draw was sure to take it."))
    cluster = text("For a unit drawn in a cluster: the cluster's id.", optional=True)
    take = count("For a cluster: the units to draw in it.", optional=True)
    unit_weight = number("For a cluster: the weight of a unit in it, if its size is as the frame says.", optional=True)
    cluster_size = count("For a cluster: its units in the frame.", optional=True)
    sampled_clusters = count("For a cluster: how many were drawn in its stratum.", optional=True)
    variance_stratum = count("Its stratum for estimating variances, from 1. Certain units stand apart.")
    variance_unit = count("Its first-stage unit for estimating variances, from 1.")
    variance_fraction = number("Its sampling fraction for estimating variances.")
    rank = count("For a reserve: its place in its stratum's order of use, from 1.", optional=True)


class DrawnStratumSchema(Schema):
    """A stratum, as it stands in this frame."""

    id = text("The stratum's id.")
    population = count("Its units in this frame.")
    sample_size = count("The units drawn, or to be drawn in the clusters.")
    sampled_clusters = count("The clusters drawn, if any.", optional=True)


class SampleSchema(WarnedSchema):
    """The units to visit."""

    seed = text("The seed, as given or as made; null if none was given or needed.", nullable=True)
    strata = rows(
        DrawnStratumSchema, "The strata, or with `within` the clusters but for unused reserves, in the order given."
    )
    sample = rows(SampledUnitSchema, "By stratum: certain units first, then in the order drawn.")
    reserves = rows(SampledUnitSchema, "By stratum, in the order in which to use them.")
