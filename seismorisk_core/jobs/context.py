"""One run of a job: its options, what it read, and what it has to tell the user."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from .._common.arrays import Mapper, Progress, on_threads, using_workers
from .._common.errors import InputError
from .._common.language import tr
from .._common.words import count
from ..io.containers import open_table
from ..io.dates import parse_zone
from ..io.headers import find_column
from ..io.positions import Positions, parse_crs, read_positions
from ..io.problems import BadRows, Problem
from ..io.raw import Raw, Reading
from ..io.reader import read_table
from ..io.table import Table
from ..io.where import rows_where
from .cluster import on_cluster
from .declarations.schema import Job, Kind, Option
from .declarations.values import checked_options
from .listener import Listener

T = TypeVar("T")


class _Refusal(Exception):
    """The reading is done, and bad rows were found."""


def _reading(options: Mapping[str, Any]) -> Reading:
    if options.get("day_first") and options.get("month_first"):
        raise InputError(tr("give either --day-first or --month-first, not both."))
    if encoding := options.get("encoding"):
        try:
            "text".encode(encoding).decode(encoding)
        except (LookupError, ValueError) as error:
            raise InputError(
                tr(
                    '--encoding "{encoding}" is not known. Write it like windows-1251, cp866 or '
                    "utf-8.",
                    encoding=encoding,
                )
            ) from error
    return Reading(
        encoding,
        options.get("decimal"),
        True if options.get("day_first") else False if options.get("month_first") else None,
        parse_zone(options["timezone"]) if options.get("timezone") is not None else None,
        options.get("axes") == "north-east",
    )


class Run:
    """``run["cell"]`` is an option's value; the main input goes by its own name."""

    def __init__(
        self, job: Job, source: Any, options: Mapping[str, Any], listener: Listener
    ) -> None:
        self.job, self.listener = job, listener
        self.main = job.input.name if job.input else ""
        # What messages call a row of the main input.
        self.noun = self.main.removesuffix("s")
        self.options = {option.name: source for option in job.inputs} | checked_options(
            job, options
        )
        self.warnings: list[str] = []
        self.assumptions: list[str] = []
        self.inputs: dict[str, dict[str, Any]] = {}
        self.files: dict[str, list[Path]] = {}
        self.skipped: list[Problem] = []
        self.main_rows = np.empty(0, np.intp)
        self._declared = {option.name: option for option in (*job.inputs, *job.options)}
        self._named = self._named_columns()
        self._opened: dict[tuple[str, tuple[str, ...]], Raw] = {}
        self.crs = None if self.options.get("crs") is None else parse_crs(self["crs"])
        self.reading = _reading(self.options)
        # Where long work may keep what it has done, to go on from after an interruption.
        self.progress_folder: Path | None = None
        self.mapper: Mapper = on_threads

    def perform(self, work: Callable[["Run"], T]) -> T:
        """Do the work, on the cluster if one is named."""
        address = self.options.get("scheduler")
        with (
            using_workers(self.options.get("workers")),
            on_cluster(address) if address else nullcontext(on_threads) as self.mapper,
        ):
            return self._without_bad_rows(work)

    def _without_bad_rows(self, work: Callable[["Run"], T]) -> T:
        """Do the work again without each batch of bad rows that it meets.

        With --skip-invalid that goes on to the end. Otherwise it only finds more to list, and
        stops where the reading is done.
        """
        while True:
            self.warnings.clear()
            self.assumptions.clear()
            try:
                result = work(self)
                self._refuse_unless_skipping()
                break
            except _Refusal:
                raise BadRows(self.skipped) from None
            except BadRows as error:
                self.skipped += error.problems
            except InputError:
                if self.skipped and not self.options.get("skip_invalid"):
                    raise BadRows(self.skipped) from None
                raise
        for file, rows in Counter(problem.file for problem in self.skipped).items():
            self.warnings.insert(
                0,
                tr(
                    "{file}: {rows} left out; see skipped.csv.",
                    file=file,
                    rows=count(rows, "bad row"),
                ),
            )
        return result

    def _refuse_unless_skipping(self) -> None:
        if self.skipped and not self.options.get("skip_invalid"):
            raise _Refusal

    def __getitem__(self, name: str) -> Any:
        return self.options[name]

    def given(self, name: str) -> bool:
        """Whether an option is other than its default."""
        default = self._declared[name].default
        return self[name] is not None if default is None else self[name] != default

    def is_named(self, name: str, role: str) -> bool:
        """Whether --field gives this role's column in this input."""
        return role in self._named.get(name, {})

    def flag(self, name: str) -> str:
        return self._declared[name].flag

    def warn(self, text: str) -> None:
        """Count a row that was left out, or a default that stood in for data."""
        if text not in self.warnings:
            self.warnings.append(text)

    def assume(self, text: str) -> None:
        """Add a line to the report's assumptions."""
        if text not in self.assumptions:
            self.assumptions.append(text)

    @contextmanager
    def stage(self, text: str, start: float, end: float) -> Iterator[Progress]:
        """A part of the work, which fills this stretch of the progress bar."""
        self._refuse_unless_skipping()
        self.listener.progress(start, text)
        yield lambda fraction: self.listener.progress(start + fraction * (end - start), text)

    def table(self, name: str, *, as_option: Option | None = None, **options_by_role: str) -> Table:
        """Read the input ``name``. Some roles may have an option that names their column."""
        option, is_main = as_option or self._declared[name], name == self.main
        named = {
            role: column
            for role, column in self._named.get(name, {}).items()
            if role in option.roles
        }
        chosen = {role: other for role, other in options_by_role.items() if self[other] is not None}
        zoning = (
            self.options.get("zoning_fields")
            if is_main and self.options.get("zoning") is None
            else ()
        )
        hints = (
            *named.values(),
            *(self[other] for other in chosen.values()),
            *(self.options.get("zoning_fields") or ()),
        )
        reading = replace(self.reading, is_main=is_main, named=hints)
        if (name, option.layers) not in self._opened:
            self._opened[name, option.layers] = open_table(self[name], name, option.layers, reading)
        raw = self._opened[name, option.layers]
        named |= {
            role: find_column(raw.frame, self[o], raw.label, self.flag(o))
            for role, o in chosen.items()
        }
        taken = [
            find_column(raw.frame, column, raw.label, "--zoning-fields") for column in zoning or ()
        ]
        table = read_table(
            raw, option.roles, named, self.warn, reading, taken=taken, input_name=name
        )
        table = self._chosen_rows(table, name, self["where"] if is_main else None)
        self.files[name] = raw.files
        self.main_rows = table.raw.rows if is_main else self.main_rows
        columns = {role: column.name for role, column in table.columns.items()}
        self.inputs[name] = {
            "name": raw.label,
            "rows": len(table),
            "columns": columns,
            "read_as": raw.facts,
        }
        return table

    def _chosen_rows(self, table: Table, name: str, where: str | None) -> Table:
        if bad := [problem for problem in self.skipped if problem.input == name]:
            table = table.take(
                np.flatnonzero(~np.isin(table.raw.rows, [problem.row for problem in bad]))
            )
            if not len(table):
                raise InputError(
                    tr(
                        "no row of {label} can be used. The first: {text}",
                        label=table.label,
                        text=bad[0].text,
                    )
                )
        if where is None:
            return table
        keep = rows_where(table, where)
        if not keep.any():
            raise InputError(
                tr(
                    "--where keeps none of the {rows:,} rows of {label}.",
                    rows=len(table),
                    label=table.label,
                )
            )
        self.warn(
            tr(
                "{label}: --where left out {dropped:,} of {rows}.",
                label=table.label,
                dropped=np.sum(~keep),
                rows=count(len(table), "row"),
            )
        )
        return table.take(np.flatnonzero(keep))

    def read_file(self, name: str, *files: Path) -> None:
        """Note an input that is not a table."""
        more = tr(" and {n:,} more", n=len(files) - 1) if files[1:] else ""
        self.inputs[name], self.files[name] = {"name": files[0].name + more}, list(files)

    def positions(self, name: str, table: Table) -> Positions:
        where = read_positions(table, self.crs, self._named.get(name, {}))
        if self._declared[name].polygons_only:
            table.stop(
                ~where.is_polygon,
                None,
                tr("{flag} needs polygons, not points.", flag=self.flag(name)),
            )
        return where

    def _named_columns(self) -> dict[str, dict[str, str]]:
        """The columns of --field, by input and role."""
        tables: list[Option] = [
            option
            for option in self._declared.values()
            if option.kind is Kind.LAYER and self[option.name] is not None
        ]
        named: dict[str, dict[str, str]] = {}
        for key, column in (self.options.get("field") or {}).items():
            prefix, _, role = key.lower().rpartition(".")
            takers = [t for t in tables if role in t.roles and prefix in ("", t.name)]
            if not takers:
                known = "; ".join(
                    tr("of {name}: {roles}", name=t.name, roles=", ".join(t.roles)) for t in tables
                )
                raise InputError(
                    tr(
                        '--field: "{key}" is not a role of these inputs. Roles {known}.',
                        key=key,
                        known=known,
                    )
                )
            named.setdefault(takers[0].name, {})[role] = column
        return named
