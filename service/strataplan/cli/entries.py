"""The entries of `precision`, `variables` and `residuals` that flags write."""

from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

import click

from strataplan.cli.flags import FieldOption
from strataplan.cli.values import EVERY
from strataplan.model.errors import pointer, quoted, suggestion

Stated: TypeAlias = Mapping[FieldOption, Any]  # the flags that were given, with their values
Origins: TypeAlias = dict[str, str]  # by JSON pointer, the words of the command line that wrote there
_DEFINING = ("guess", "ratio", "subgroup")


def add_targets(request: dict[str, Any], stated: Stated, origins: Origins) -> None:
    """Targets for all variables come first, since a later entry wins. Those for domains join the request's own."""
    values = {flag.name: value for flag, value in stated.items()}
    added = sorted(_targets(stated), key=lambda target: [name in target[1] for name in ("domain", "variable", "value")])
    for name in values.get("cv", {}).keys() & values.get("margin_of_error", {}).keys():
        raise click.UsageError(f"Give --cv or --margin-of-error for {quoted(name) if name else 'all'}, not both.")
    if "confidence" in values:
        if not (margins := [entry for _, entry in added if "margin_of_error" in entry]):
            raise click.UsageError("--confidence goes with --margin-of-error or --domain-margin.")
        for entry in margins:
            entry.setdefault("confidence", values["confidence"])
    earlier = [] if values.keys() & {"cv", "margin_of_error"} else request.get("precision") or []
    if added and type(earlier) is list:
        request["precision"] = earlier + [entry for _, entry in added]
        for position, (words, _) in enumerate(added, len(earlier)):
            origins[pointer("precision", position)] = words
            if "confidence" in values:
                origins[pointer("precision", position, "confidence")] = "--confidence"


def _targets(stated: Stated) -> Iterator[tuple[str, dict[str, Any]]]:
    for flag, value in stated.items():
        if flag.path == ("precision",):
            yield from ((flag.flag, entry) for entry in value)
        elif flag.path[0] == "precision" and type(value) is dict:
            scope = "domain" if flag.flag.startswith("--domain") else "variable"
            for name, amount in value.items():
                yield _words(flag, name), ({scope: name} if name else {}) | {flag.path[1]: amount}


def add_variables(request: dict[str, Any], stated: Stated, origins: Origins) -> None:
    """Guesses, ratios and subgroups follow the listed variables. Other flags say more of one of these, or of each."""
    flags = {flag: value for flag, value in stated.items() if flag.path[0] == "variables" and len(flag.path) > 1}
    if not flags:
        return
    entries, definitions = _entries(request), dict[str, str]()
    for flag, values in sorted(flags.items(), key=lambda item: item[0].name not in _DEFINING):
        # What is said of one variable goes over what is said of all.
        for name, value in sorted(values.items(), key=lambda item: item[0] != EVERY):
            names = [entry.get("name") for entry in entries]
            if flag.name not in _DEFINING:
                for position in _positions(flag, name, entries):
                    entries[position][flag.path[1]] = value
                    origins[pointer("variables", position, flag.path[1])] = _words(flag, name)
                continue
            if (earlier := definitions.setdefault(name, flag.flag)) != flag.flag:
                raise click.UsageError(f"{earlier} and {flag.flag} both define {quoted(name)}. Rename one.")
            entries += [{"name": name}] * (name not in names)
            position = [*names, name].index(name)
            entries[position] |= {"proportion": value} if flag.name == "guess" else value
            origins[pointer("variables", position)] = _words(flag, name)
    for entry in entries:
        if definitions.get(entry.get("name", "")) == "--guess":
            _settle_guess(entry)
    request["variables"] = [entry["name"] if [*entry] == ["name"] else entry for entry in entries]


def _settle_guess(entry: dict[str, Any]) -> None:
    guess = entry["proportion"]
    if "sd" in entry:
        entry["mean"] = entry.pop("proportion")
    elif type(guess) is not str and not 0 <= guess <= 1:
        as_percent = f"write {guess:g}% for a proportion, or " * (1 < guess <= 100)
        raise click.UsageError(f"--guess {entry['name']} is {guess:g}: {as_percent}add --sd for a mean.")


def _positions(flag: FieldOption, name: str, entries: list[dict[str, Any]]) -> list[int]:
    names = [str(entry.get("name")) for entry in entries]
    if not entries:
        again = " For a saved plan's guess, give its --guess again." * (flag.name in ("sd", "per_unit", "icc"))
        raise click.UsageError(f"{flag.flag} is said of variables, so name them too, even if a file has them.{again}")
    if name not in (EVERY, *names):
        raise click.UsageError(f"{flag.flag} names {quoted(name)}, which is no variable here.{suggestion(name, names)}")
    positions = [at for at, listed in enumerate(names) if name in (EVERY, listed)]
    guesses = [at for at in positions if _is_guess(entries[at])]
    if not guesses and flag.name in ("sd", "per_unit"):
        raise click.UsageError(f"{_words(flag, name)} goes with a --guess.")
    return guesses if guesses and flag.name in ("sd", "per_unit", "icc") else positions


def _is_guess(entry: Mapping[str, Any]) -> bool:
    return "proportion" in entry or "mean" in entry


def add_residuals(request: dict[str, Any], stated: Stated, origins: Origins) -> None:
    flags = {flag.path[1]: (flag, values) for flag, values in stated.items() if flag.path[0] == "residuals"}
    if not flags:
        return
    entries = [entry for entry in _entries(request) if not _is_guess(entry)]
    columns = [column for entry in entries for column in (entry.get("of", entry.get("name")), entry.get("per"))]
    named = {field: values.keys() for field, (_, values) in flags.items()}
    residuals: dict[str, dict[str, Any]] = {}
    for field, (flag, values) in flags.items():
        # An unnamed value is for each column that is not described the other way.
        apart = named.get("sd" if field == "variance" else "variance", ())
        everyone = [*residuals] if field == "power" else [column for column in columns if type(column) is str]
        if EVERY in values and not everyone:
            lack = "goes with --drift" if field == "power" else "is for variables that are columns, so name one"
            raise click.UsageError(f"{flag.flag} {lack}.")
        shared = {column: values[EVERY] for column in everyone if EVERY in values and column not in apart}
        for column, value in (shared | values).items():
            if column != EVERY:
                residuals.setdefault(column, {"power": 1} if field == "sd" else {})[field] = value
                words = origins[pointer("residuals", column, field)] = _words(flag, column)
                origins.setdefault(pointer("residuals", column), words)
    earlier = request.get("residuals")
    request["residuals"] = (earlier if type(earlier) is dict else {}) | residuals


def _entries(request: Mapping[str, Any]) -> list[dict[str, Any]]:
    variables = request.get("variables") or []
    listed = variables if type(variables) is list else [variables]
    return [dict(entry) if type(entry) is dict else {"name": entry} for entry in listed]


def _words(flag: FieldOption, name: str) -> str:
    return f"{flag.flag} {name}".strip()
