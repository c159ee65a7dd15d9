"""What is public keeps working. A line of surface.txt may be added, and never changed."""

from pathlib import Path

from tools.surface import surface

PINNED = set(Path(__file__).with_name("surface.txt").read_text("utf-8").splitlines())


def test_nothing_public_has_gone_or_changed():
    assert PINNED - set(surface()) == set()


def test_nothing_has_become_public_by_accident():
    assert set(surface()) - PINNED == set(), "add these to surface.txt, if they are meant"
