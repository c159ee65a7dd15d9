"""The command line, made from the job declarations."""

import argparse
import io
import os
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from . import __version__
from ._common.errors import InputError
from .jobs.declarations import JOBS
from .jobs.declarations.schema import Job, Kind
from .jobs.declarations.values import checked_options
from .jobs.listener import Listener, listener_for_command


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="seismorisk",
        description="Seismic risk maps of settlements, and hazard maps of mines.",
        epilog="Start with: seismorisk demo -o demo",
    )
    parser.add_argument("--version", action="version", version=f"seismorisk {__version__}")
    commands = parser.add_subparsers(dest="job", metavar="JOB", required=True, title="jobs")
    for job in JOBS.values():
        command = commands.add_parser(job.name, help=_escaped(job.summary), description=job.help)
        command.usage = (
            " ".join(
                ["seismorisk", job.name, *(main.name.upper() for main in job.inputs), "[options]"]
            )
            + " -o DIR" * job.writes
        )
        _add_options(command, job)
    about = "Run the main jobs on the Caucasus and on simulated data, offline."
    _add_output(commands.add_parser("demo", help=about, description=about))
    return parser


def _escaped(text: str) -> str:
    """argparse takes a per cent sign in a help text for a placeholder."""
    return text.replace("%", "%%")


def _add_output(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-o", "--output", metavar="DIR", required=True, help="The folder for the results."
    )


def _add_options(command: argparse.ArgumentParser, job: Job) -> None:
    for main in job.inputs:
        command.add_argument(
            "input",
            metavar=main.name.upper(),
            help=_escaped(main.help),
            nargs="+" if main.several else None,
        )
    if job.writes:
        _add_output(command)
    advanced = command.add_argument_group("advanced options")
    for option in job.options:
        settings: dict[str, Any] = {"metavar": option.placeholder or option.kind.value}
        if option.kind is Kind.FLAG:
            settings = {"action": "store_true"}
        elif option.kind is Kind.FIELDS:
            settings["action"] = "append"
        elif option.several:
            settings |= {"action": "extend", "nargs": "+"}
        text = _escaped("Required. " * option.required + option.description)
        (advanced if option.advanced else command).add_argument(option.flag, help=text, **settings)


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 0 on success, 2 on bad input and 130 when interrupted."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows console may lack the letters of a name; that must not fail a finished run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The work is on threads of our own, and those of BLAS would only fight them for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    listener = listener_for_command()
    # A polite kill then cleans up as Ctrl-C does.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _run(_parsed(_with_negatives_joined(arguments)), listener)
    except InputError as error:
        listener.error(str(error))
        return 2
    except MemoryError:
        listener.error("there is not enough memory. Take a larger --cell or fewer rows.")
        return 2
    except KeyboardInterrupt:
        listener.error("stopped.")
        return 130
    finally:
        signal.signal(signal.SIGTERM, before)
    return 0


def _parsed(words: list[str]) -> dict[str, Any]:
    parser = build_parser()
    try:
        values = vars(parser.parse_args(words))
    except InputError as error:
        # An option that takes several paths may have swallowed the input that follows it.
        several = [o.flag for job in JOBS.values() for o in job.options if o.several]
        bound = re.sub(f"\0({'|'.join(several)})\0", "\0\\1=", "\0".join(words))
        try:
            values = vars(parser.parse_args(bound.split("\0")))
        except InputError:
            raise error from None
    return {
        name: value[0] if isinstance(value, list) and len(value) == 1 else value
        for name, value in values.items()
    }


def _with_negatives_joined(arguments: Sequence[str] | None) -> list[str]:
    """argparse would take the value of ``--z-range -800,-200`` for an option."""
    joined: list[str] = []
    for word in sys.argv[1:] if arguments is None else arguments:
        if joined and re.fullmatch(r"--[\w-]+", joined[-1]) and re.match(r"-\.?\d", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _run(values: dict[str, Any], listener: Listener) -> None:
    name, output = values.pop("job"), Path(values.pop("output", "")).expanduser()
    if name == "demo":
        from .jobs.demo import run_demo

        run_demo(output, listener)
        return
    source = values.pop("input", None)
    # Before the heavy imports, so that a slip is answered at once.
    options = checked_options(JOBS[name], values)
    from .jobs.runner import describe, run_job

    if JOBS[name].writes:
        run_job(JOBS[name], source, output, options, listener)
    else:
        describe(JOBS[name], source, options, listener)
