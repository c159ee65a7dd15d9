"""Every text has a translation that fits it. test_outputs.py reads each job's Russian report."""

import ast
import re
from string import Formatter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from seismorisk_core._common.language import catalogue, tr, using_language
from seismorisk_core._common.words import count, rounded
from seismorisk_core.jobs.declarations import JOBS
from tools.messages import SOURCES, literals, messages, text_of

RUSSIAN = catalogue("ru")
# Three English words in a row, of which one is a small one.
PROSE = re.compile(r"(?i)(^|[a-z] )(the|a|of|is|are|with|has|no|not|and|to|in) [a-z]+ [a-z]")
# What goes into columns and stored files is the same in every language. Declarations are
# translated where they are shown.
ENGLISH_FILES = {"declarations", "_criteria.py", "_reasons.py", "api.py"}
ENGLISH_TEXTS = {
    "in the bulletin",
    "the record ends before 1",
    "no time of day",
    "undecided: near a likely",
    "with the settlements of",
    "a calibration shot",
    "give --records, or a col",
    "These were used in this",
    "its records are clipped",
    "no record covers it",
    "IS NOT NULL THEN",
}


def fields(text):
    return [(name, spec) for _, name, spec, _ in Formatter().parse(text) if name]


def test_no_text_lacks_a_translation_and_none_is_left_over():
    assert messages().keys() - RUSSIAN.keys() == set(), "run make messages, and fill in ru.po"
    assert RUSSIAN.keys() - messages().keys() == set(), "run make messages"


def test_a_fuzzy_translation_is_not_shown(tmp_path, monkeypatch):
    entries = '#. a\nmsgid "yes"\nmsgstr "да"\n\n'
    entries += '#, fuzzy, python-format\n#| msgid "not"\nmsgid "no"\nmsgstr "не"\n'
    (tmp_path / "draft.po").write_text(entries, "utf-8")
    monkeypatch.setattr("seismorisk_core._common.language.TRANSLATIONS", tmp_path)
    assert catalogue("draft") == {"yes": "да"}


def test_a_translation_keeps_its_values_and_its_flags():
    for english, russian in RUSSIAN.items():
        if "|" in english and "{" not in english:
            assert russian.count("|") == 2, english
        elif "{" in english:
            assert dict(fields(russian)).keys() == dict(fields(english)).keys(), english
            assert all(spec.count("|") in (0, 2) for _, spec in fields(russian)), english
        flags = [set(re.findall(r"--[a-z-]*[a-z]", text)) for text in (english, russian)]
        assert flags[0] <= flags[1], english


def calls_in(tree, *names):
    return [
        n for n in ast.walk(tree) if isinstance(n, ast.Call) and getattr(n.func, "id", "") in names
    ]


def translating(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call) and text_of(node)]


def test_each_call_fills_the_braces_of_its_text():
    for path in SOURCES:
        for call in translating(ast.parse(path.read_text("utf-8"))):
            given = {keyword.arg for keyword in call.keywords}
            if isinstance(call.func, ast.Attribute) and call.func.attr in ("warn", "error"):
                given.add("label")  # a table's own
            for text in literals(text_of(call)) if given and None not in given else ():
                assert dict(fields(text)).keys() <= given, text


def test_no_sentence_bypasses_translation():
    bare = set()
    for path in (path for path in SOURCES if not ENGLISH_FILES & set(path.parts)):
        tree = ast.parse(path.read_text("utf-8"))
        wrapped = [text_of(call) for call in translating(tree)]
        wrapped += [
            n
            for n in ast.walk(tree)
            if isinstance(n, ast.Expr) and isinstance(n.value, ast.Constant)
        ]
        wrapped += calls_in(tree, "AttributeError", "ValueError", "TypeError", "KeyError")
        known = {id(node) for each in wrapped for node in ast.walk(each)}
        for node in ast.walk(tree):
            text = node.value if isinstance(node, ast.Constant) and id(node) not in known else None
            if isinstance(text, str) and PROSE.search(text) and not re.search(r"# |\(\?", text):
                bare.add(text[:24].strip())
    assert bare - ENGLISH_TEXTS == set()


@pytest.mark.parametrize(
    ("number", "words"),
    [(0, "строк"), (1, "строка"), (4, "строки"), (11, "строк"), (21, "строка"), (112, "строк")],
)
def test_a_noun_agrees_with_its_number(number, words):
    with using_language("ru"):
        assert count(number, "row") == f"{number} {words}"


@given(st.integers(1000, 10**12))
def test_no_russian_number_could_be_read_as_a_fraction(number):
    with using_language("ru"):
        for text in (count(number, "row"), tr("{n:,}", n=number)):
            assert re.sub(r"[^\d,]", "", text) == str(number)
        assert "," not in rounded(number)


def test_help_and_refusals_follow_the_flag_wherever_it_stands(command, refusal, capsys):
    with pytest.raises(SystemExit):
        command("--language ru risk --help")
    assert RUSSIAN[JOBS["risk"].help][:30] in " ".join(capsys.readouterr().out.split())
    assert re.search("[а-я]{5}", refusal("risk --language=ru"))
    assert re.search("[а-я]{5}", refusal("--language ru scenario absent.csv -o out"))
    assert "en, ru" in refusal("risk absent.csv -o out --language de")
