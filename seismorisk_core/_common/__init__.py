"""What every layer uses. Words and errors are here, and need only the standard library."""

from .errors import InputError, InputWarning, bad_input
from .language import grouped, marked, tr, using_language
from .words import (
    about,
    count,
    duration,
    fixed,
    joules,
    noun,
    people_rounded,
    per_100k,
    percent,
    rounded,
    short,
    some_of,
)
