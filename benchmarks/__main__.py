"""Print the benchmarks as Markdown tables: python -m benchmarks [NAME...]"""

import sys

from benchmarks import (
    cluster_designs,
    designing,
    drawing,
    learning,
    reading,
    schemes,
    serving,
    solving,
    standard_errors,
    two_stage,
)

USUAL = (
    solving.continuous,
    solving.whole,
    solving.proofs,
    solving.single,
    solving.others,
    two_stage.two_stage,
    designing.designs,
    learning.learning,
    schemes.by_size,
    schemes.replicates,
    cluster_designs.clusters,
    drawing.drawing,
    reading.reading,
    serving.request,
    serving.largest,
    serving.throughput,
)
_ON_REQUEST = (serving.soak, designing.honesty, learning.delivery, standard_errors.standard_errors)
BY_NAME = {benchmark.__name__: benchmark for benchmark in (*USUAL, *_ON_REQUEST)}

if not set(sys.argv[1:]) <= BY_NAME.keys():
    sys.exit(f"The benchmarks are: {', '.join(BY_NAME)}")
for benchmark in [BY_NAME[name] for name in sys.argv[1:]] or USUAL:
    benchmark()
