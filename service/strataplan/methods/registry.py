"""Every method. Routes, the API description, metric labels, the command line and comparisons all follow from this."""

from strataplan.methods import generalized_variance, many_targets, mixed, own_optima, rules, single_variable, weighted

METHODS = {
    method.name: method
    for method in (
        rules.EQUAL,
        rules.PROPORTIONAL,
        rules.SIZE_PROPORTIONAL,
        rules.POWER,
        single_variable.NEYMAN,
        single_variable.OPTIMUM,
        single_variable.TAKE_ALL,
        weighted.EXTENDED_NEYMAN,
        weighted.YATES,
        weighted.TRACE,
        own_optima.COCHRAN_AVERAGE,
        own_optima.CHATTERJEE,
        mixed.MIXED,
        own_optima.PERCENTILE,
        many_targets.BETHEL,
        many_targets.MINIMAX,
        generalized_variance.GENERALIZED_VARIANCE,
    )
}
