"""A number as people write it."""

import re

OTHER_MARK = {".": ",", ",": "."}
_CURRENCY = r"(?:[€$£¥₹]|[A-Z]{1,2}\$|CHF|EUR|USD|GBP|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|Fr\.|kr\.?|zł|Kč)"
_DRESSING = re.compile(rf"^([+-]?){_CURRENCY} ?| ?{_CURRENCY}$")
# Ledgers write a loss in brackets or with the sign after its cents, and a zero as a dash beside the currency.
_LOSS = re.compile(r"\( ?([^()+-]+?) ?\)|([^()+-]+[.,]\d\d) ?-")
_FORMS = {
    mark: re.compile(
        rf"(?P<sign>[+-]?)(?P<whole>\d*|[1-9]\d{{0,2}}(?P<gap>[{group} '’])(?:\d{{2,3}}(?P=gap))*\d{{3}})"
        rf"(?:[{mark}](?P<part>\d*))?(?:[eE](?P<power>[+-]?\d{{1,20}}))? ?(?P<percent>%?)",
        re.ASCII,
    )
    for mark, group in ((".", ","), (",", "."))
}


def parse(text: str, mark: str) -> float | None:
    """`mark` is the decimal mark."""
    text = text.replace("−", "-")
    bare = _DRESSING.sub(r"\1", text)
    if bare in ("-", "–") and bare != text:
        return 0.0
    if loss := _LOSS.fullmatch(bare):
        bare = "-" + _DRESSING.sub("", loss[1] or loss[2])
    found = _FORMS[mark].fullmatch(bare)
    if found is None or not (found["whole"] or found["part"]):
        return None
    whole = found["whole"].replace(found["gap"], "") if found["gap"] else found["whole"]
    return float(f"{found['sign']}{whole}.{found['part'] or 0}e{int(found['power'] or 0) - 2 * bool(found['percent'])}")
