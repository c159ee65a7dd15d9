"""What a declaration is made of."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from keyword import iskeyword
from math import inf
from typing import Any

from ..._common import tr


class Kind(Enum):
    """The type of an option. The value is its placeholder in the help."""

    LAYER = "FILE"
    FILE = "PATH"
    NUMBER = "NUMBER"
    NUMBERS = "A,B,..."
    TEXT = "TEXT"
    NAMES = "NAME,..."
    COLUMN = "COLUMN"
    CHOICE = "NAME"
    FLAG = ""
    CRS = "CRS"
    EXTENT = "WEST,SOUTH,EAST,NORTH"
    FIELDS = "ROLE=COLUMN"


@dataclass(frozen=True)
class Option:
    """An input or a setting. ``name`` is spelt as in Python: ``default_depth``."""

    name: str
    unit: str = ""
    default: Any = None
    label: str = ""
    help: str = ""
    kind: Kind = Kind.TEXT
    within: tuple[float, float] = (-inf, inf)
    choices: tuple[str, ...] = ()
    required: bool = False
    advanced: bool = False
    placeholder: str = ""
    # For a table: the roles of its columns, and its layer in a result of another job.
    roles: tuple[str, ...] = ()
    layers: tuple[str, ...] = ()
    polygons_only: bool = False
    takes_lines: bool = False
    # What QGIS calls a raster that may stand in for this layer, or that this file is.
    raster: str = ""
    # A main input that may be left out, since the package has one.
    built_in: bool = False
    # A path that is a folder as a rule.
    folder: bool = False
    # The command takes several paths, as a shell makes of a pattern; or a table more than once.
    several: bool = False
    # A table that may come as many files: several paths, a pattern or a folder.
    joined: bool = False
    # Names that serve in place of a path.
    presets: tuple[str, ...] = ()
    whole: bool = False
    # A default that the job applies itself, since it must know whether the option was given.
    usual: str = ""
    # Modules that the job needs only when this is given.
    needs: tuple[str, ...] = ()

    def described(self, label: str, help: str) -> Option:
        """With the ``label`` of its field in a dialog, and its ``help``."""
        return replace(self, label=label, help=help)

    def repeated(self, number: int) -> Option:
        """The second or a later one of several tables."""
        return replace(self, name=f"{self.name}_{number}", several=False, advanced=True)

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def keyword(self) -> str:
        """Its name in Python, where ``from`` is taken."""
        return f"{self.name}_" if iskeyword(self.name) else self.name

    @property
    def description(self) -> str:
        """The help, with the unit, the choices and the default."""
        facts = [tr(self.help)]
        if self.unit:
            facts.append(tr("In {unit}.", unit=tr(self.unit)))
        if self.choices:
            facts.append(tr("One of: {choices}.", choices=", ".join(self.choices)))
        if self.shown_default:
            facts.append(tr("Default: {shown_default}.", shown_default=self.shown_default))
        return " ".join(facts)

    @property
    def shown_default(self) -> str:
        if self.default is None or self.kind is Kind.FLAG:
            return self.usual
        values = self.default if isinstance(self.default, tuple) else (self.default,)
        return ",".join(value if isinstance(value, str) else f"{value:g}" for value in values)


TableInput = partial(Option, kind=Kind.LAYER)
FileInput = partial(Option, kind=Kind.FILE)
Number = partial(Option, kind=Kind.NUMBER)
Numbers = partial(Option, kind=Kind.NUMBERS)
Text = partial(Option, kind=Kind.TEXT)
Choice = partial(Option, kind=Kind.CHOICE)
Flag = partial(Option, kind=Kind.FLAG, default=False)


@dataclass(frozen=True)
class Output:
    """A layer of the GeoPackage, or a grid. A job lists them from the top of the map down."""

    name: str
    title: str
    help: str
    raster: bool = False
    visible: bool = True
    # It has the columns time and until, for the time slider of QGIS.
    temporal: bool = False


@dataclass(frozen=True)
class Point:
    """Two options that QGIS can also fill from a click on the map."""

    name: str
    label: str
    lon: str
    lat: str


@dataclass(frozen=True)
class Job:
    """A job. Its work is in NAME.py and NAME_report.py, in the folder of its family."""

    name: str
    title: str
    group: str
    summary: str
    help: str
    input: Option | None
    options: tuple[Option, ...]
    outputs: tuple[Output, ...]
    # Roles of the main input that get a field picker in QGIS.
    pickers: tuple[str, ...] = ()
    point: Point | None = None
    # False for a job that only tells something: it has no folder.
    writes: bool = True
    # Modules to import, with the least version where it matters; "a|b" is either.
    needs: tuple[str, ...] = (
        "numpy",
        "scipy",
        "pandas>=2",
        "shapely>=2",
        "pyproj>=3.6",
        "geopandas>=1",
        "pyogrio",
        "matplotlib",
        "jinja2",
        "rasterio|osgeo",
    )

    @property
    def inputs(self) -> tuple[Option, ...]:
        """The main input, if the job has one."""
        return (self.input,) if self.input else ()

    @property
    def always_needs(self) -> tuple[str, ...]:
        """``needs``, and those of the inputs that it cannot do without."""
        given = (*self.inputs, *(option for option in self.options if option.required))
        return (*self.needs, *(need for option in given for need in option.needs))

    @property
    def group_id(self) -> str:
        return self.group.lower().replace(" ", "_")

    @property
    def identifier(self) -> str:
        """The name of its module, and of its algorithm in Processing."""
        return self.name.replace("-", "_")
