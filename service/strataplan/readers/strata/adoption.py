"""Common headings of other people's tables. Each is read only where no column is certain to give its field."""

from collections.abc import Collection, Sequence

from strataplan.readers.cells.number_text import OTHER_MARK, parse
from strataplan.readers.cells.text import key, tidy
from strataplan.readers.strata.layout import StrataLayout
from strataplan.readers.strata.meanings import DEFINING, OWN_CV, PER_VARIABLE, Meaning, likely_meaning, meaning
from strataplan.schemas.spreads import SPREADS

_SPREADS = ("sd", "variance", "proportion", OWN_CV)


def adopt(layout: StrataLayout, declared: Sequence[str], needs_spread: bool) -> None:
    """`declared` are the request's variables. Without `needs_spread`, it gives their spreads another way."""
    offers = _offers(layout)
    for field in offers.keys() - {*PER_VARIABLE, OWN_CV}:
        if field not in layout.fields and "" in offers[field]:
            layout.add(*offers[field][""])
    keys = {name for field in (*DEFINING, OWN_CV) for name in layout.fields.get(field, {})}
    if not keys and "covariance" not in layout.fields:
        keys = _variables(offers, declared)
    if not keys:
        return
    if not layout.fields.keys() & {"mean", "proportion"}:
        _cover(layout, offers.get("mean", {}), keys)
    if needs_spread and not layout.fields.keys() & {*SPREADS, OWN_CV}:
        usable = (field for field in _SPREADS if field != ("proportion" if "mean" in layout.fields else OWN_CV))
        any(_cover(layout, offers.get(field, {}), keys) for field in usable)
    for field in set(PER_VARIABLE) - set(DEFINING):
        own = offers.get(field, {})
        if not layout.fields.get(field, {}).keys() & {"", *keys} and not _cover(layout, own, keys) and "" in own:
            layout.add(*own[""])


_Offers = dict[str, tuple[int, Meaning]]


def _offers(layout: StrataLayout) -> dict[str, _Offers]:
    """By field and variable: the first column that has a likely heading and the right kind of cells."""
    table, offers = layout.table, dict[str, _Offers]()
    # `cost (€)` is certain only to be the cost of a variable, and there may be no such variable.
    used = {at for field, own in layout.fields.items() for name, at in own.items() if field != "cost" or not name}
    for column, heading, stated in table.names:
        if stated or column in used or (found := likely_meaning(heading)) is None:
            continue
        if meaning(heading) == Meaning("population"):
            found = Meaning("sample_size")
        elif meaning(heading) in (Meaning("id"), Meaning("cost")):
            continue
        if found.field == "id":
            fits = len({*table.texts(column, checked=False)} - {""}) == len(table.rows)
        else:
            first = tidy(table.columns[column].cell(0))
            fits = first in table.missing or any(parse(first, mark) is not None for mark in OTHER_MARK)
        if fits or found.field == "population":
            offers.setdefault(found.field, {}).setdefault(key(found.name or ""), (column, found))
    return offers


def _variables(offers: dict[str, _Offers], declared: Sequence[str]) -> set[str]:
    means = set(offers.get("mean", ()))
    spread = next((set(offers[field]) for field in _SPREADS if field in offers), set())
    keys = spread & means or spread or means
    if "" in keys:
        return {""} if len(declared) < 2 else set()
    wanted = set(map(key, declared))
    return keys if not declared else wanted if wanted <= keys else set()


def _cover(layout: StrataLayout, offered: _Offers, keys: Collection[str]) -> bool:
    """Take these columns if there is one for each variable."""
    if len(keys) == 1 and "" in offered and "" not in keys:
        (name,), (column, found) = keys, offered[""]
        like = next((known for known in layout.meanings.values() if key(known.name or "") == name), found)
        offered = {name: (column, found._replace(name=like.name, number=like.number))} | offered
    if not offered.keys() >= set(keys):
        return False
    for name in keys:
        layout.add(*offered[name])
    return True
