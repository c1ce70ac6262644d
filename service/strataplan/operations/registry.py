"""Every operation. Its route, command, flags and description all follow from its entry."""

from collections.abc import Iterator, Mapping
from importlib import import_module

from strataplan.methods.registry import METHODS
from strataplan.operations.operation import Operation

_MODULES = ("evaluate", "compare", "frontier", "summarise", "stratify", "design", "draw", "verify", "preview")


class _Registry(Mapping[str, Operation]):
    """An operation's module loads when it is first asked for, so that a command imports only what it needs."""

    def __getitem__(self, name: str) -> Operation:
        module = import_module(f"strataplan.operations.{name if name in _MODULES else 'allocate'}")
        operation: Operation = getattr(module, name.upper()) if name in _MODULES else module.ALLOCATIONS[name]
        return operation

    def __iter__(self) -> Iterator[str]:
        return iter((*METHODS, *_MODULES))

    def __len__(self) -> int:
        return len(METHODS) + len(_MODULES)


OPERATIONS = _Registry()
