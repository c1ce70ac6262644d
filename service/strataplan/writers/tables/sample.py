"""The units to visit, each with its own columns."""

from strataplan.schemas.answer import Outcome
from strataplan.schemas.selection import Drawn
from strataplan.writers.tables.sheet import Sheet, unused_name


def drawn_units(answer: Outcome, name: str) -> Sheet:
    """`name` is `sample` or `reserves`. Where a name clashes, the frame's column gains the suffix `_frame`."""
    drawn: Drawn = answer.exhibits["drawn"]
    entries = answer.document[name].columns
    ours = {field: entries[field] for field in ("stratum", "probability", "weight")}
    ours |= {"stratum_population": drawn.stratum_population[name]} if drawn.stratum_population else {}
    if "take" in entries and len(answer.document["reserves"]):
        # The two files get the same columns, so that a reserve's row can be moved into the sample of clusters.
        ours["rank"] = [None] * len(entries["take"])
    ours |= {field: values for field, values in entries.items() if field != "id"}
    own = drawn.source.own_columns(drawn.rows[name])
    headings = [heading for heading, _ in own]
    first = [] if drawn.id_columns == ["id"] and headings.count("id") == 1 else [("id", entries["id"])]
    reserved = {*ours, *dict(first)}
    taken = reserved | set(headings)
    own = [(unused_name(heading, "_frame", taken) if heading in reserved else heading, cells) for heading, cells in own]
    return Sheet([*first, *own, *ours.items()])
