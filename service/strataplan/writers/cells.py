"""Values as the formats want them."""

from typing import Any

import orjson

from strataplan.writers import json_text

# A spreadsheet keeps 15 digits.
LARGEST_EXACT = 10**15


def as_json_gives_it(document: Any) -> Any:
    """With null for NaN and lists for arrays, so that every door says what the JSON says."""
    return orjson.loads(json_text.dumps(document))
