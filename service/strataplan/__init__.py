"""Design a stratified sample: from a frame to its strata, their sizes and the units to visit.

The names in `__all__` are public, and no module or other name is. They load when they are first used.
"""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from strataplan.library import (
        Answer,
        Problem,
        SurveyWarning,
        allocate,
        compare,
        design,
        draw,
        evaluate,
        frontier,
        stratify,
        summarise,
        verify,
    )

    __version__: str

__all__ = [
    "Answer",
    "Problem",
    "SurveyWarning",
    "__version__",
    "allocate",
    "compare",
    "design",
    "draw",
    "evaluate",
    "frontier",
    "stratify",
    "summarise",
    "verify",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module  # noqa: PLC0415

        if name == "__version__":
            globals()[name] = import_module("importlib.metadata").version(__name__)
        elif name in __all__:
            globals()[name] = getattr(import_module("strataplan.library"), name)
        else:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return __all__
