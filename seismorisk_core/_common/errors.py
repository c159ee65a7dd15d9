"""The one error and the one warning that users meet."""

from typing import Any

from .language import tr


class InputError(ValueError):
    """Bad input: a missing file or column, an impossible value, or options that do not agree.

    Its message names the cause and the remedy, with the file, the row and the column where there
    are any, and can be shown as it is. The wording may change between versions.
    """


class InputWarning(UserWarning):
    """A row was left out, or a default stood in for data.

    A job issues one for each of its result's ``warnings``. To refuse such input instead, use
    ``warnings.simplefilter("error", InputWarning)``.
    """


def bad_input(text: str, /, **values: Any) -> InputError:
    """The error to raise, in the user's language, with ``values`` in its braces."""
    return InputError(tr(text, **values))
