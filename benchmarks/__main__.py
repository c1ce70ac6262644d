"""Print the benchmarks as Markdown tables: python -m benchmarks [NAME...]"""

import sys

from benchmarks import serving, solving

USUAL = (
    solving.continuous,
    solving.whole,
    solving.proofs,
    solving.single,
    solving.others,
    serving.request,
    serving.largest,
    serving.throughput,
)
BY_NAME = {benchmark.__name__: benchmark for benchmark in (*USUAL, serving.soak)}

if not set(sys.argv[1:]) <= BY_NAME.keys():
    sys.exit(f"The benchmarks are: {', '.join(BY_NAME)}")
for benchmark in [BY_NAME[name] for name in sys.argv[1:]] or USUAL:
    benchmark()
