"""The public surface, a line for each name, option and output: python -m tools.surface"""

import dataclasses
import inspect
import re
from collections.abc import Iterator
from importlib import import_module
from typing import Any

from seismorisk_core import api
from seismorisk_core.jobs.declarations import JOBS

_PACKAGES = ("", ".shaking", ".risk", ".mine", ".blasts", ".tsunami")


def _signature(function: Any) -> str:
    """Without annotations, which a caller does not depend on."""
    found = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in found.parameters.values()]
    return str(inspect.Signature(bare))


def _keywords(line: str, function: Any) -> Iterator[str]:
    """A line for each parameter, so that a keyword can be added without a change to the others."""
    for p in inspect.signature(function).parameters.values():
        default = "" if p.default is p.empty else f" = {p.default!r}"
        yield f"{line} takes {p.name}{default} ({p.kind.description})"


def _api() -> Iterator[str]:
    for name in api.__all__:
        value, line = getattr(api, name), f"python {api.__name__}.{name}"
        if inspect.isfunction(value):
            yield from _keywords(line, value)
            continue
        yield from (f"{line}.{a}" for a in re.findall(r"^ *(\w+) : ", value.__doc__, re.M))
        yield from (f"{line}.{m}{_signature(f)}" for m, f in vars(value).items() if m[0] != "_")


def _python() -> Iterator[str]:
    for package in _PACKAGES:
        module = import_module(f"seismorisk_core{package}")
        for name in module.__all__:
            value, line = getattr(module, name), f"python {module.__name__}.{name}"
            if inspect.isfunction(value):
                yield line + _signature(value)
            elif dataclasses.is_dataclass(value):
                fields = {field.name for field in dataclasses.fields(value)}
                if not all(field.kw_only for field in dataclasses.fields(value)):
                    yield line + re.sub(r", \*, .*", ")", _signature(value))
                yield from (each for each in _keywords(line, value) if "keyword-only" in each)
                yield from (f"{line}.{m}" for m in vars(value) if m[0] != "_" and m not in fields)
            elif inspect.isclass(value):
                yield f"{line} is a {value.__mro__[1].__name__}"
            else:
                yield from (f"{line} has {item}" for item in value)


def _jobs() -> Iterator[str]:
    for job in JOBS.values():
        yield from (f"{job.name} takes {main.name}" for main in job.inputs)
        for option in job.options:
            default = f" = {option.shown_default}" if option.shown_default else ""
            facts = option.kind.name.lower() + default + (", required" if option.required else "")
            yield f"{job.name} {option.flag}: {facts}"
            yield from (f"{job.name} {option.flag} {choice}" for choice in option.choices)
        yield from (f"{job.name} picks {role}" for role in job.pickers)
        yield from (f"{job.name} writes {o.name}{'.tif' if o.raster else ''}" for o in job.outputs)


def surface() -> list[str]:
    lines = [*_python(), *_jobs(), *_api()]
    # Settlements that may be left out can still be given, as a program that had to give them does.
    given = (re.sub(r"\bsettlements ?= ?None", "settlements", line) for line in lines)
    given = (re.sub("--settlements: layer$", r"\g<0>, required", line) for line in given)
    return list(dict.fromkeys([*lines, *given]))


if __name__ == "__main__":
    print(*surface(), sep="\n")
