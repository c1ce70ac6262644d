"""The service's messages, with flags in place of the fields that they name.

A message puts a field in backticks, as `size` or `selection.size`, and advice too, as `"options": {"fpc": false}`.
Quoted text is the user's, and stays as it is.
"""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import orjson

from strataplan.cli.flags import FieldOption, FieldPath
from strataplan.model.errors import MAX_FAULTS, Fault

_FAULTS_BY_COLUMN = 5
_QUOTED_OR_CODE = re.compile(r"""(?<!\w)'(?:[^'\\]|\\.)*'|(?<!\w)"(?:[^"\\]|\\.)*"|`([^`]+)`""")
_BARE_ELLIPSIS = re.compile(r"(?<=[\[ ])…(?=[\]},]|$)")
_PLAIN_IN_HELP = re.compile("`(precision|variables|selection)`")
# What stands for a field with no one flag, where the user gave none of its flags.
_USUAL_FLAGS: dict[FieldPath, tuple[str, ...]] = {
    ("precision",): ("--cv", "--margin-of-error"),
    ("precision", "standard_error"): ("--target standard_error",),
    ("variables",): ("--variables", "--guess"),
    ("variables", "mean"): ("--guess",),
    ("variables", "of"): ("--ratio", "--subgroup"),
    ("residuals",): ("--drift",),
    ("estimator",): ("--ratio-on", "--regression-on"),
    ("clusters",): ("--cluster-size", "--cluster-id"),
}


@dataclass(frozen=True)
class FlagWording:
    flags: Sequence[FieldOption]
    columns: Collection[str] = ()  # of tables of strata and targets, some of which have the names of flags
    given: Collection[FieldOption] = ()
    origins: Mapping[str, str] = field(default_factory=dict)  # by pointer, the flag that wrote there; empty for JSON
    file_names: Mapping[str, str] = field(default_factory=dict)  # by part

    def text(self, message: str, near: FieldPath = ()) -> str:
        """`near` is the field that the message is about."""
        return _QUOTED_OR_CODE.sub(lambda match: (match[1] and self._code(match[1], near)) or match[0], message)

    def help(self, description: str, near: FieldPath = ()) -> str:
        return self.text(_PLAIN_IN_HELP.sub(r"\1", description), near).replace("`", "")

    def faults(self, faults: Sequence[Fault]) -> Iterator[str]:
        """A wrong column has a fault in every row, which would push the others off the screen."""
        seen = Counter[tuple[str | None, str | None]]()
        for fault in faults:
            seen[fault.file, fault.column] += 1
            if not fault.column or seen[fault.file, fault.column] <= _FAULTS_BY_COLUMN:
                yield self._fault(fault)
        for (file, column), count in seen.items():
            if column and count > _FAULTS_BY_COLUMN:
                at_least = "At least " * (len(faults) == MAX_FAULTS)
                more = f"{at_least}{count - _FAULTS_BY_COLUMN} more faults."
                yield self._fault(Fault(None, more, file=file, column=column))

    def _fault(self, fault: Fault) -> str:
        steps = (fault.pointer or "").split("/")[1:]
        path = tuple(step for at, step in enumerate(steps) if not step.isdigit() and (steps[0], at) != ("residuals", 1))
        is_in_table = fault.file or (steps[:1] == ["strata"] and len(steps) > 1)
        message = self.text(fault.message, ("files", fault.file or "strata") if is_in_table else path)
        place = self._place(steps, path)
        pointer = None if "/" in place[1:] and place in message else place
        file = fault.file and self.file_names.get(fault.file, fault.file)
        return str(replace(fault, pointer=pointer, message=message, file=file))

    def _place(self, steps: list[str], path: FieldPath) -> str:
        around = ["/".join(["", *steps[:length]]) for length in range(len(steps), 0, -1)]
        flag = None if path == ("strata",) and len(steps) > 1 else self._flag(path)
        if (written := next((pointer for pointer in around if pointer in self.origins), None)) is None:
            return flag or ("FILE" if steps in (["strata"], ["units"]) else "".join(around[:1]))
        origin = self.origins[written]
        # A field that a variable lacks.
        if origin and flag and path[0] == "variables" and len(path) > 1 and origin.split()[0] not in flag.split("/"):
            return f"{flag}, for {origin}"
        return origin or around[0]

    def _code(self, code: str, near: FieldPath) -> str | None:
        if any(flag.path == near and code in flag.choices for flag in self.flags) or near == ("files", code):
            return None
        if re.fullmatch(r"[\w.\[\]]+", code):
            return self._flag(self._path(tuple(code.replace("[]", "").split(".")), near))
        try:
            advice = orjson.loads("{" + _BARE_ELLIPSIS.sub('"…"', re.sub(r"^(\w+):", r'"\1":', code)) + "}")
            return " ".join(self._advice(advice, (), near))
        except (ValueError, LookupError):
            return None

    def _path(self, ending: FieldPath, near: FieldPath) -> FieldPath:
        """Of the fields with this name: one beside `near`, else one that the user gave, else the outermost."""
        given = {flag.path for flag in self.given}
        paths = dict.fromkeys([*(flag.path for flag in self.flags), *_USUAL_FLAGS])
        matches = [path for path in paths if path[-len(ending) :] == ending and self._flag(path)]
        if beside := [path for path in matches if len(path) > 1 and path[:-1] in (near, near[:-1]) and path != near]:
            return beside[0]
        if len(ending) == 1:
            # A file's settings share their names with much else.
            matches = [path for path in matches if path[0] != "files"]
            if ending[0] in self.columns and ending != ("id",):
                matches = [path for path in matches if near[:1] != ("files",) and (near or path in given)]
        return min(matches, key=lambda path: (path not in given, len(path)), default=())

    def _flag(self, path: FieldPath) -> str | None:
        usual = _USUAL_FLAGS.get(path, ())
        exact = [flag for flag in self.flags if flag.path == path or flag.flag in usual]
        if used := [flag.flag for flag in exact if flag in self.given]:
            return "/".join(used)
        spelt = {flag.flag for flag in self.flags}
        known = [words for words in usual if words.split()[0] in spelt] or [flag.flag for flag in exact[:1]]
        return "/".join(known) or None

    def _advice(self, members: Mapping[str, Any], parent: FieldPath, near: FieldPath) -> Iterator[str]:
        for name, value in members.items():
            ending = (*parent, name)
            path = ending if parent else self._path(ending, near)
            if flag := next((flag for flag in reversed(self.flags) if flag.path == path), None):
                yield _spelt(flag, value)
            elif type(value) is dict and value:
                yield from self._advice(value, ending, near)
            else:
                raise LookupError(name)


def _spelt(flag: FieldOption, value: Any) -> str:
    if type(value) is bool:
        return flag.flag if value else flag.secondary_opts[0]
    pairs = value.items() if type(value) is dict else [("", value)]
    return " ".join(f"{flag.flag} {_shell_word(f'{name}=' * bool(name) + _listed(inner))}" for name, inner in pairs)


def _listed(value: Any) -> str:
    if type(value) is not list:
        return str(value)
    if any(type(part) is dict for part in value):
        (entry,) = value
        value = [f"{name}={inner}" for name, inner in entry.items()]
    return ",".join(
        '"{}"'.format(text.replace('"', '""')) if {",", '"'} & {*text} else text for text in map(str, value)
    )


def _shell_word(text: str) -> str:
    return text if re.fullmatch(r"[\w%+=:,./…-]+", text) else shlex.quote(text)
