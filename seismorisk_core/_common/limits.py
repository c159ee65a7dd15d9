"""Limits far above real use. What passes one is refused before it takes the memory."""

from .errors import bad_input
from .language import grouped

MOST_ROWS = 10_000_000
MOST_CELLS = 50_000_000
MOST_BLOCKS = 10_000_000
MOST_PAIRS = 2_000_000_000  # of a place and a source, for a loss curve: about 20 minutes
MOST_BYTES = 2_000_000_000
# Real tables pack about five to one. Small files are not held to this.
MOST_PACKING, SMALL_BYTES = 100, 50_000_000


def within(number: float, limit: int, what: str, remedy: str) -> None:
    """``what`` has a place for the number, as in "it would make {} blocks"."""
    if number > limit:
        raise bad_input(
            "{what}, and the limit is {limit:,}. {remedy}",
            what=what.replace("{}", grouped(number, ".0f")),
            limit=limit,
            remedy=remedy,
        )
