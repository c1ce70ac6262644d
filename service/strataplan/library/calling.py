"""Run an operation for a Python caller."""

import os
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from threadpoolctl import ThreadpoolController

from strataplan.library.answer import Answer, SurveyWarning
from strataplan.library.arguments import inputs_of
from strataplan.model.errors import Invalid
from strataplan.operations import OPERATIONS, Inputs, Operation, Scope, for_report, run
from strataplan.operations.environment import UNLIMITED, SettingsError, limits_from
from strataplan.schemas import answer
from strataplan.writers.saving import name_of
from strataplan.writers.tables import all_warnings


class _OneBlasThread:
    """Sums must not depend on the number of cores. The caller's setting returns when the last call ends."""

    def __init__(self) -> None:
        self._controller, self._lock, self._calls = ThreadpoolController(), threading.Lock(), 0

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._lock:
            if not self._calls:
                self._limit = self._controller.limit(limits=1, user_api="blas")
            self._calls += 1
        try:
            yield
        finally:
            with self._lock:
                self._calls -= 1
                if not self._calls:
                    self._limit.restore_original_limits()


_one_thread = _OneBlasThread()


def call(name: str, fields: Mapping[str, Any]) -> Answer:
    operation = OPERATIONS[name]
    try:
        limits = limits_from(os.environ, UNLIMITED)
    except SettingsError as error:
        raise Invalid(str(error)) from None
    paths = {
        part: Path(table).expanduser()
        for part in operation.file_parts
        if isinstance(table := fields.get(part), str | os.PathLike)
    }
    inputs = inputs_of(operation, {**fields, **{part: path.read_bytes() for part, path in paths.items()}}, limits)
    inputs = replace(inputs, names={part: name_of(path) for part, path in paths.items()})
    with _one_thread.held():
        found = run(operation, inputs, Scope(limits))
    for own in all_warnings(found.document):
        warnings.warn(f"{own['code']}: {own['message']}", SurveyWarning, stacklevel=4)
    return Answer(found, partial(_for_report, found, operation, inputs), [path.resolve() for path in paths.values()])


def _for_report(found: answer.Outcome, operation: Operation, inputs: Inputs) -> answer.Outcome:
    with _one_thread.held():
        return for_report(found, operation, inputs)
