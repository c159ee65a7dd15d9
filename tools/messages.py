"""Bring resources/translations/ru.po up to date with the code: make messages."""

import ast
import html
import json
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path

from seismorisk_core._common.language import TRANSLATIONS, catalogue, entries
from seismorisk_core._common.resources import RESOURCES
from seismorisk_core.jobs.declarations import JOBS

ROOT = Path(__file__).resolve().parent.parent
SOURCES = sorted([*(ROOT / "seismorisk_core").rglob("*.py"), *(ROOT / "plugin").glob("*.py")])
# The functions that take an English text, and its place among their arguments.
_TRANSLATING = dict.fromkeys(("tr", "marked", "bad_input", "warn", "error", "assume", "stage"), 0)
_TRANSLATING |= {"refuse": 2, "stop": 2}
_SHOWN = ("description", "component_description", "ALG_DESC")
_HEADER = """\
# SeismoRisk in Russian. The text is model-made. docs/architecture.md says how to change it.
msgid ""
msgstr ""
"Language: ru\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"""


def literals(node: ast.expr) -> list[str]:
    if isinstance(node, ast.IfExp):
        return literals(node.body) + literals(node.orelse)
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def _name(call: ast.Call) -> str:
    return getattr(call.func, "id", None) or getattr(call.func, "attr", "")


def text_of(call: ast.Call) -> ast.expr | None:
    """The argument that the call translates, if any."""
    place = _TRANSLATING.get(_name(call), len(call.args))
    return call.args[place] if place < len(call.args) else None


def in_source(path: Path) -> Iterator[str]:
    """The texts that are translated, and the nouns of ``count`` and ``noun``."""
    calls = [n for n in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(n, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        nouns = {"noun": call.args, "count": call.args[1:]}.get(getattr(call.func, "id", ""))
        if text := text_of(call):
            yield from literals(text)
        elif nouns:
            words, *plurals = map(literals, nouns)
            yield from (f"{word}|{plurals[0][0] if plurals else word + 's'}" for word in words)


def declared() -> Iterator[tuple[str, str]]:
    for job in JOBS.values():
        texts = [job.title, job.group, job.summary, job.help, job.point.label if job.point else ""]
        for option in (*job.inputs, *job.options):
            texts += [option.label, option.help, option.unit, option.raster]
        # What ``row_noun`` calls a row of the main input.
        texts += [
            f"{main.name.removesuffix('s')}|{main.name}"
            for main in job.inputs
            if main.name in ("settlements", "sites")
        ]
        texts += [output.title for output in job.outputs]
        yield from ((text, f"job {job.name}") for text in texts if text)


def messages() -> dict[str, str]:
    """Each English text, and the first place where it stands."""
    found = list(declared())
    for path in SOURCES:
        found += [(text, path.relative_to(ROOT).as_posix()) for text in in_source(path)]
    page = (RESOURCES / "templates" / "report.html").read_text("utf-8")
    found += [(text, "report.html") for text in re.findall(r'\btr\("([^"]+)"', page)]
    model = (ROOT / "resources/qgis/catalogue_to_districts.model3").read_text("utf-8")
    options = [
        dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in re.findall("<Option [^>]*>", model)
    ]
    shown = [o.get("value") for o in options if o.get("name") in _SHOWN]
    found += [(html.unescape(text), "the model") for text in shown if text]
    first: dict[str, str] = {}
    for text, place in found:
        first.setdefault(text, place)
    return first


def entry(source: str, place: str, text: str = "", is_fuzzy: bool = False) -> str:
    def quoted(words: str) -> str:
        lines = textwrap.wrap(
            words,
            90,
            expand_tabs=False,
            replace_whitespace=False,
            drop_whitespace=False,
            break_on_hyphens=False,
        )
        return "\n".join(json.dumps(line, ensure_ascii=False) for line in lines or [""])

    flag = "#, fuzzy\n" if is_fuzzy else ""
    return f"\n#. {place}\n{flag}msgid {quoted(source)}\nmsgstr {quoted(text)}\n"


if __name__ == "__main__":
    known, wanted = catalogue("ru"), messages()
    drafts = {source: (text, is_fuzzy) for source, text, is_fuzzy in entries("ru")}
    made = (entry(text, place, *drafts.get(text, ("", False))) for text, place in wanted.items())
    (TRANSLATIONS / "ru.po").write_text(_HEADER + "".join(made), "utf-8")
    print(f"{len(wanted.keys() - known.keys())} of {len(wanted)} texts lack a translation.")
