"""The command line, made from the job declarations."""

import argparse
import gc
import io
import os
import re
import signal
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn

from . import __version__
from ._common import InputError, bad_input, marked, tr, using_language
from .jobs._listener import Listener, listener_for_command
from .jobs.declarations import JOBS
from .jobs.declarations.common import LANGUAGE
from .jobs.declarations.schema import Job, Kind
from .jobs.declarations.values import checked_options

# What argparse itself says. It looks for a translation in its own function ``_``.
_OF_ARGPARSE = (
    marked("usage: "),
    marked("options"),
    marked("positional arguments"),
    marked("show this help message and exit"),
    marked("show program's version number and exit"),
    marked("the following arguments are required: %s"),
    marked("unrecognized arguments: %s"),
    marked("argument %(argument_name)s: %(message)s"),
    marked("invalid choice: %(value)r (choose from %(choices)s)"),
    marked("expected one argument"),
    marked("expected at least one argument"),
)
vars(argparse)["_"] = lambda text: tr(text) if text in _OF_ARGPARSE else text


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when an option is added.
        super().__init__(allow_abbrev=False, **settings)

    def error(self, message: str) -> NoReturn:
        raise bad_input("{message}. See {prog} --help.", message=message, prog=self.prog)


def build_parser(words: Sequence[str] = tuple(JOBS)) -> argparse.ArgumentParser:
    """Only jobs that are among the ``words`` get their options, so that it is quick."""
    parser = _Parser(
        prog="seismorisk",
        description=tr(
            "Seismic risk of settlements, rock-burst hazard in mines, quarry blasts and tsunami "
            "sources."
        ),
        epilog=tr("Start with: seismorisk demo -o demo"),
    )
    parser.add_argument("--version", action="version", version=f"seismorisk {__version__}")
    parser.add_argument(LANGUAGE.flag, choices=LANGUAGE.choices, help=LANGUAGE.description)
    commands = parser.add_subparsers(dest="job", metavar="JOB", required=True, title=tr("jobs"))
    for job in JOBS.values():
        command = commands.add_parser(
            job.name, help=_escaped(tr(job.summary)), description=tr(job.help)
        )
        usage = [
            "seismorisk",
            job.name,
            *(
                f"[{main.name.upper()}]" if main.built_in else main.name.upper()
                for main in job.inputs
            ),
            tr("[options]"),
        ]
        command.usage = " ".join([*usage, "-o DIR"] if job.writes else usage)
        if job.name in words:
            _add_options(command, job)
    about = tr("Run the main jobs on the Caucasus and on simulated data, offline.")
    demo = commands.add_parser("demo", help=about, description=about)
    _add_output(demo)
    only = tr("Makes only these folders, such as caucasus, or mine_events,mine.")
    demo.add_argument("--only", metavar=Kind.NAMES.value, default="", help=only)
    demo.add_argument(LANGUAGE.flag, choices=LANGUAGE.choices, help=LANGUAGE.description)
    return parser


def _escaped(text: str) -> str:
    """argparse takes a per cent sign in a help text for a placeholder."""
    return text.replace("%", "%%")


def _add_output(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-o", "--output", metavar="DIR", required=True, help=tr("The folder for the results.")
    )


def _add_options(command: argparse.ArgumentParser, job: Job) -> None:
    for main in job.inputs:
        command.add_argument(
            "input",
            metavar=main.name.upper(),
            help=_escaped(tr(main.help)),
            nargs="+" if main.several or main.joined else "?" if main.built_in else None,
        )
    if job.writes:
        _add_output(command)
    advanced = command.add_argument_group(tr("advanced options"))
    for option in job.options:
        settings: dict[str, Any] = {"metavar": option.placeholder or option.kind.value}
        if option.kind is Kind.FLAG:
            settings = {"action": "store_true"}
        elif option.kind is Kind.FIELDS or (option.kind is Kind.LAYER and option.several):
            settings["action"] = "append"
        elif option.several or option.joined:
            settings |= {"action": "extend", "nargs": "+"}
        text = _escaped((tr("Required. ") if option.required else "") + option.description)
        (advanced if option.advanced else command).add_argument(option.flag, help=text, **settings)


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 0 on success, 2 on bad input and 130 when interrupted."""
    for stream in (sys.stdout, sys.stderr):
        # A Windows console may lack the letters of a name; that must not fail a finished run.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # The work is on threads of our own, and those of BLAS would only fight them for the cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    words = _with_negatives_joined(arguments)
    # Before the parser, whose help and refusals are in that language too.
    asked = re.findall(r"(?:^|\0)--language[=\0](\w+)", "\0".join(words))
    with using_language(asked[-1] if asked else None):
        return _exit_code(words, listener_for_command())


def _exit_code(words: list[str], listener: Listener) -> int:
    # A polite kill then cleans up as Ctrl-C does.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        _run(_parsed(words), listener)
    except InputError as error:
        listener.error(str(error))
        return 2
    except MemoryError:
        listener.error(tr("there is not enough memory. Take a larger --cell or fewer rows."))
        return 2
    except KeyboardInterrupt:
        listener.error(tr("stopped."))
        return 130
    finally:
        signal.signal(signal.SIGTERM, before)
    return 0


def _parsed(words: list[str]) -> dict[str, Any]:
    parser = build_parser(words)
    try:
        values = vars(parser.parse_args(words))
    except InputError as error:
        # An option that takes several paths may have swallowed the input that follows it.
        several = [o.flag for job in JOBS.values() for o in job.options if o.several or o.joined]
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

        run_demo(output, listener, values["only"].replace(",", " ").split())
        return
    source = values.pop("input", None)
    # Before the heavy imports, so that a slip is answered at once.
    options = checked_options(JOBS[name], values)
    # The collector would search the libraries again and again: as they load, and at exit.
    gc.disable()
    from .jobs._engine.runner import run_job

    gc.freeze()
    gc.enable()
    run_job(JOBS[name], source, output, options, listener)
