"""Files and the rest of a request, joined into the document that JSON would have given."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

from strataplan.model.errors import Fault, Invalid, pointer, quoted, refuse
from strataplan.model.limits import Limits
from strataplan.model.results import Notice
from strataplan.readers import json_text
from strataplan.readers.cells.columns import release_memory
from strataplan.readers.frames.units import UnitTable
from strataplan.readers.layout import mentions
from strataplan.readers.layout.filled import Filled
from strataplan.readers.precision import TargetTable
from strataplan.readers.purpose import Purpose
from strataplan.readers.source import InMemory, Source
from strataplan.readers.strata import read_strata, saved
from strataplan.readers.strata.plan import read_plan
from strataplan.schemas.answer import Document
from strataplan.schemas.base import load
from strataplan.schemas.files import FRAMES, FileOptions, UploadSchema

_OTHER_FIELDS = "Other fields go in the part `request`, as JSON."


@dataclass(frozen=True)
class Upload:
    """What reading the files has to tell. A frame has told it only once the operation has read its columns."""

    parts: Sequence[Filled | UnitTable] = ()
    sources: Sequence[Source] = ()

    @property
    def warnings(self) -> list[Notice]:
        return [notice for source in self.sources for notice in source.warnings]

    @property
    def filled(self) -> list[Filled]:
        return [own for part in self.parts if (own := part.filled if isinstance(part, UnitTable) else part)]

    def readings(self) -> Document:
        return {part.table.source.name: part.table.reading() for part in self.filled if not part.table.source.is_inline}

    def locate(self, fault: Fault) -> Fault:
        """The fault at its cell, if it lies in a field that a file filled."""
        fault = reduce(lambda found, part: part.locate(found), self.filled, fault)
        if not any(source.is_inline and source.name == fault.file for source in self.sources):
            return fault
        within = () if fault.row in (None, 1) else (fault.row - 2, *filter(None, [fault.column]))
        return Fault(pointer(fault.file, *within), fault.message)


def read_upload(
    request: Any, files: Mapping[str, bytes | InMemory], parts: Sequence[str], purpose: Purpose, limits: Limits
) -> tuple[dict[str, Any], Upload]:
    if type(request) is not dict:
        raise Invalid("The request must be a JSON object.")
    document = dict(request)
    options = load(UploadSchema(), {"files": document.pop("files", None)}).get("files", {})
    refuse(
        Fault(pointer(name), f"{quoted(name)} is given both as a file and in the request. Give it once.")
        if name in parts
        else Fault(
            pointer(name), f"This route takes no file {quoted(name)}, only {' and '.join(parts)}. {_OTHER_FIELDS}"
        )
        for name in files
        if name not in parts or document.get(name) is not None
    )
    sources = [Source(name, files[name], FileOptions(**options.get(name, {}))) for name in parts if name in files]
    tables = {}
    for source in sources:
        if not (isinstance(source.data, bytes) and json_text.is_json(source.data)):
            tables[source.name] = source
        elif _is_table(found := json_text.loads(source.data, limits), source):
            tables[source.name] = replace(source, data=InMemory.of_records(found, limits))
        elif source.options != FileOptions():
            raise Invalid(source.fault("Settings under `files` apply only to a table, or to flat JSON records."))
        else:
            document |= saved.from_json(source, found, document, purpose)
    for name in parts:
        if name in FRAMES and (records := document.get(name)) and mentions.objects(records) == records:
            limits.check("max_units", len(records), pointer(name))
            how = FileOptions(**options.get(name, {}))
            tables[name] = Source(name, InMemory.of_records(records, limits), how, is_inline=True)
            sources.append(tables[name])
        elif options.get(name) and name not in files and document.get(name) is not None:
            sources.append(Source(name, b""))
            sources[-1].warn(
                "settings_unused", f"there is none, and `files.{name}` does not apply to the request's own."
            )
    targets = TargetTable(tables["precision"], limits) if "precision" in tables else None
    filled: list[Filled | UnitTable] = []

    def fill(part: Filled) -> None:
        document.update({part.table.source.name: part.entries, **part.extra})
        # The cells are no longer needed, and take more memory than the numbers.
        source = replace(part.table.source, data=b"")
        filled.append(replace(part, table=replace(part.table, source=source, columns=()), entries=None))

    for name in filter(tables.__contains__, FRAMES):
        document[name] = UnitTable(tables[name], document, purpose)
        filled.append(document[name])
    if "strata" in tables and purpose.kind in ("sample", "verification"):
        of_clusters = document.get("within") is not None
        plan = read_plan(tables["strata"], limits, of_clusters)
        fill(
            plan if of_clusters else replace(plan, extra=saved.settings(plan.table, document, purpose) | {**plan.extra})
        )
    elif "strata" in tables:
        purpose = replace(purpose, has_targets=True, domains=targets.domains()) if targets else purpose
        fill(read_strata(tables["strata"], document, purpose, limits))
    if targets:
        fill(targets.read(document))
    release_memory()
    return document, Upload(filled, sources)


def _is_table(found: Any, source: Source) -> bool:
    """Whether JSON is to be read as a table: it is flat records, and has settings that only a table can follow."""
    if type(found) is not list or source.options == FileOptions():
        return False
    return all(type(record) is dict and not {dict, list} & set(map(type, record.values())) for record in found)
