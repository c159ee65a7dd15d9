"""The first step of a job: its options, and the reading of its inputs."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Generic, TypeVar, cast

import numpy as np

from ..._common import InputError, bad_input, count, some_of, tr, using_language
from ..._common.arrays import Shapes
from ..._common.language import language
from ...io.containers import open_table
from ...io.dates import parse_zone
from ...io.headers import find_column, has_column
from ...io.many import files_of, joined, passed_over
from ...io.positions import Positions, parse_crs, read_positions
from ...io.problems import BadRows, NoRows, Problem
from ...io.raw import Raw, Reading
from ...io.reader import read_table
from ...io.sense import check_sense
from ...io.table import Table
from ...io.where import rows_where
from .._listener import Listener
from ..declarations.schema import Job, Kind, Option
from ..declarations.values import checked_options
from .notes import Notes, alert, taking, warn, warn_as_is
from .workers import working

T = TypeVar("T")
Options = TypeVar("Options", covariant=True)


def _reading(options: Mapping[str, Any]) -> Reading:
    if options.get("day_first") and options.get("month_first"):
        raise bad_input("give either --day-first or --month-first, not both.")
    if encoding := options.get("encoding"):
        try:
            "text".encode(encoding).decode(encoding)
        except (LookupError, ValueError) as error:
            raise bad_input(
                '--encoding "{encoding}" is not known. Write it like windows-1251, cp866 or utf-8.',
                encoding=encoding,
            ) from error
    return Reading(
        encoding,
        options.get("decimal"),
        True if options.get("day_first") else False if options.get("month_first") else None,
        parse_zone(options["timezone"]) if options.get("timezone") is not None else None,
        options.get("axes") == "north-east",
        is_growing=bool(options.get("watch")),
    )


class Run(Generic[Options]):
    """``options`` has a typed field for each option; the main input goes by its own name.

    ``values`` holds the same by name, and ``inputs`` what was read, both for summary.json.
    """

    def __init__(
        self, job: Job, source: Any, options: Mapping[str, Any], listener: Listener
    ) -> None:
        self.job, self._language = job, language()
        self.main = job.input.name if job.input else ""
        self.values = {main.name: source for main in job.inputs} | checked_options(job, options)
        self.inputs: dict[str, dict[str, Any]] = {}
        self.files: dict[str, list[Path]] = {}
        self.skipped: list[Problem] = []
        self.main_rows = np.empty(0, np.intp)
        self._declared = {option.name: option for option in (*job.inputs, *job.options)}
        self._several = {name: self._spread(o) for name, o in [*self._declared.items()]}
        self._named = self._named_columns()
        self._opened: dict[tuple[str, tuple[str, ...]], Raw] = {}
        self.crs = None if self.values.get("crs") is None else parse_crs(self.values["crs"])
        self.reading = _reading(self.values)
        self.notes = Notes(listener, self.reading.zone or UTC)
        # Where long work may keep what it has done, to go on from after an interruption.
        self.progress_folder: Path | None = None

    @cached_property
    def options(self) -> Options:
        values = {option.keyword: self.values[name] for name, option in self._declared.items()}
        return cast(Options, SimpleNamespace(**values))

    @contextmanager
    def active(self) -> Iterator[None]:
        """Around any work of the run, also what is asked for after it has ended."""
        threads, scheduler = self.values.get("workers"), self.values.get("scheduler")
        with (
            using_language(self._language),
            taking(self.notes),
            working(threads, scheduler, self.notes.listener.is_command),
        ):
            yield

    def without_bad_rows(self, read: Callable[["Run[Options]"], T]) -> T:
        """Read again without each batch of bad rows: to skip them, or else to list them all."""
        is_strict = not self.values.get("skip_invalid")
        while True:
            self.notes.warnings.clear()
            self.notes.assumptions.clear()
            self.notes.alerts.clear()
            try:
                inputs = read(self)
                break
            except BadRows as error:
                self.skipped += error.problems
            except InputError:
                if self.skipped and is_strict:
                    raise BadRows(self.skipped) from None
                raise
        if self.skipped and is_strict:
            raise BadRows(self.skipped)
        for file, rows in Counter(problem.file for problem in self.skipped).items():
            text = tr(
                "{file}: {rows} left out; see skipped.csv.", file=file, rows=count(rows, "bad row")
            )
            self.notes.warnings.insert(0, text)
        return inputs

    def given(self, name: str) -> bool:
        """Whether an option is other than its default."""
        value, default = self.values[name], self._declared[name].default
        return value is not None if default is None else value != default

    def is_named(self, name: str, role: str) -> bool:
        """Whether --field gives this role's column in this input."""
        return role in self._named.get(name, {})

    def flag(self, name: str) -> str:
        return self._declared[name].flag

    def table(
        self,
        name: str,
        columns: Sequence[str] = (),
        flag: str = "",
        role: str = "",
        *,
        as_option: Option | None = None,
    ) -> Table:
        """Read the input ``name``. The ``columns`` that a ``flag`` names play ``role``, or none."""
        option, is_main = as_option or self._declared[name], name == self.main
        named = {r: column for r, column in self._named.get(name, {}).items() if r in option.roles}
        reading = replace(self.reading, is_main=is_main, named=(*named.values(), *columns))

        def with_roles(raw: Raw, named: dict[str, str]) -> Table:
            taken = [find_column(raw.frame, column, raw.label, flag) for column in columns]
            named = named | {role: taken.pop()} if role and taken else named
            for text in raw.alerts:
                alert(text)
            table = read_table(
                raw, option.roles, named, warn_as_is, reading, taken=taken, input_name=name
            )
            return self._without_skipped(table)

        if option.joined and (files := files_of(self.values[name])) != [self.values[name]]:
            found = [
                raw
                for place, file in enumerate(files)
                if (raw := self._part(name, place, file, reading))
            ]
            if not found:
                raise NoRows(tr("{label}: the table has no rows.", label=Path(str(files[0])).name))
            if others := passed_over(self.values[name]):
                warn("These files of the folder were not read: {names}.", names=some_of(others))
            # A column that is named need not be in the files that have a usual header for it.
            somewhere = {r for r, c in named.items() if any(has_column(f.frame, c) for f in found)}
            own = (
                {r: c for r, c in named.items() if r not in somewhere or has_column(raw.frame, c)}
                for raw in found
            )
            tables = [table for table in map(with_roles, found, own) if len(table)]
            table = tables[0] if tables else with_roles(found[0], named)
            if tables[1:]:
                for each in tables:
                    check_sense(each)
                columns, raw = (), joined(tables, len(files) - len(found))
                table = with_roles(raw, {r: r for r in option.roles if r in raw.frame})
        else:
            table = with_roles(self._open(name, option, reading), named)
        if not len(table):
            first = next(problem for problem in self.skipped if problem.input == name)
            raise table.error("no row of {label} can be used. The first: {text}", text=first.text)
        table, raw = self._chosen_rows(table, self.values["where"] if is_main else None), table.raw
        if as_option is None:
            check_sense(table)
        self.files[name] = raw.files
        self.main_rows = table.raw.rows if is_main else self.main_rows
        self.inputs[name] = {
            "name": raw.label,
            "rows": len(table),
            "columns": {role: column.name for role, column in table.columns.items()},
            "read_as": raw.facts,
        }
        return table

    def add_input(self, option: Option) -> None:
        """One that the job has no option for, and that will ``stand_in``."""
        self._declared[option.name], self._several[option.name] = option, [option.name]
        self.values[option.name] = None

    def given_as(self, name: str, preset: str) -> list[str]:
        """Those of an input's tables that are given by this name, and not as a file."""
        return [
            n
            for n in self._several[name]
            if isinstance(self.values[n], str) and self.values[n] == preset
        ]

    def stand_in(self, name: str, frame: Any, label: str) -> None:
        """Have a table of our own read in place of an input that was not given."""
        self._opened[name, self._declared[name].layers] = replace(
            open_table(frame, name), label=label
        )

    def tables(self, name: str) -> list[Table]:
        """Those of an input that may be given more than once. --field serves each that it fits."""
        names, named = self._several[name], self._named_columns()
        if not names[1:]:
            return [self.table(name)]
        reading = replace(self.reading, is_main=False)
        frames = [self._open(each, self._declared[each], reading) for each in names]
        self._named |= {each: {} if each == name else named.get(each, {}) for each in names}
        for role, column in named.get(name, {}).items():
            fitting = [
                n for n, raw in zip(names, frames, strict=True) if has_column(raw.frame, column)
            ]
            for each in fitting or names[:1]:
                self._named[each].setdefault(role, column)
        return [self.table(each) for each in names]

    def positions(self, table: Table, as_option: Option | None = None) -> Positions:
        """Of a table's rows, on the globe."""
        option, named = as_option or self._declared[table.input], self._named.get(table.input, {})
        where = read_positions(table, self.crs, named, lines=option.takes_lines)
        if option.polygons_only:
            problem = tr("{flag} needs polygons, not points.", flag=option.flag)
            table.stop(~where.is_polygon, None, problem)
        return where

    def shapes(self, name: str) -> Shapes:
        """Those of an input whose columns do not matter."""
        return self.positions(self.table(name)).shapes

    def read_file(self, name: str, *files: Path) -> None:
        """Note an input that is not a table."""
        more = tr(" and {n:,} more", n=len(files) - 1) if files[1:] else ""
        self.inputs[name], self.files[name] = {"name": files[0].name + more}, list(files)

    def _open(self, name: str, option: Option, reading: Reading) -> Raw:
        if (key := (name, option.layers)) not in self._opened:
            self._opened[key] = open_table(self.values[name], name, option.layers, reading)
        return self._opened[key]

    def _spread(self, option: Option) -> list[str]:
        """Several tables of one option become inputs of their own: sources, sources_2 and so on."""
        given = self.values[option.name]
        if not (option.kind is Kind.LAYER and option.several and isinstance(given, list | tuple)):
            return [option.name]
        options = [option, *map(option.repeated, range(2, len(given) + 1))]
        for each, value in zip(options, given or [None], strict=True):
            self._declared[each.name], self.values[each.name] = each, value
        return [each.name for each in options]

    def _part(self, name: str, place: int, source: Any, reading: Reading) -> Raw | None:
        """One of an input's many files. None if it has no rows."""
        layers = self._declared[name].layers
        if (key := (f"{name} {place + 1}", layers)) not in self._opened:
            try:
                self._opened[key] = open_table(source, key[0], layers, reading)
            except NoRows:
                return None
        if [raw.label for raw in self._opened.values()].count(self._opened[key].label) > 1:
            self._opened[key] = replace(self._opened[key], label=str(source))
        return self._opened[key]

    def _without_skipped(self, table: Table) -> Table:
        bad = {(each.file, each.row) for each in self.skipped if each.input == table.input}
        return (
            table.take(np.flatnonzero([at not in bad for at in table.raw.places()]))
            if bad
            else table
        )

    def _chosen_rows(self, table: Table, where: str | None) -> Table:
        if where is None:
            return table
        keep, label = rows_where(table, where), table.label
        if not keep.any():
            raise bad_input(
                "--where keeps none of the {rows:,} rows of {label}.", rows=len(table), label=label
            )
        warn(
            "{label}: --where left out {dropped:,} of {rows}.",
            label=label,
            dropped=np.sum(~keep),
            rows=count(len(table), "row"),
        )
        return table.take(np.flatnonzero(keep))

    def _named_columns(self) -> dict[str, dict[str, str]]:
        """The columns of --field, by input and role."""
        tables = [o for o in self._declared.values() if o.kind is Kind.LAYER and self.given(o.name)]
        named: dict[str, dict[str, str]] = {}
        for key, column in (self.values.get("field") or {}).items():
            prefix, _, role = key.lower().rpartition(".")
            takers = [t for t in tables if role in t.roles and prefix in ("", t.name)]
            if not takers:
                known = "; ".join(
                    tr("of {name}: {roles}", name=t.name, roles=", ".join(t.roles)) for t in tables
                )
                raise bad_input(
                    '--field: "{key}" is not a role of these inputs. Roles {known}.',
                    key=key,
                    known=known,
                )
            named.setdefault(takers[0].name, {})[role] = column
        return named
