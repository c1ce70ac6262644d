"""Stand in for the fieldwork: list the households of the villages that were drawn, with synthetic counts.

python examples/list_households.py clusters.csv > listing.csv
"""

import csv
import random
import sys
from pathlib import Path

listing = csv.writer(sys.stdout, lineterminator="\n")
listing.writerow(["village", "household"])
for village in csv.DictReader(Path(sys.argv[1]).read_text("utf-8-sig").splitlines()):
    # Villages have grown or shrunk by up to a tenth since the list was made.
    count = round(float(village["cluster_size"]) * (0.9 + 0.2 * random.Random(village["id"]).random()))
    listing.writerows([village["id"], number] for number in range(1, count + 1))
