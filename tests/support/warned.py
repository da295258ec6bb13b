"""Expecting a warning by its code and fields, whatever its wording."""

import contextlib
import re
import warnings

import pytest

from heartstrings.core.notices import NoticeWarning


@contextlib.contextmanager
def warns_of(code, naming="", **fields):
    """`naming` is a pattern for the line or the settings that the message must name."""
    with pytest.warns(NoticeWarning) as caught:
        yield
    messages = [warning.message for warning in caught]
    own = [message for message in messages if getattr(message, "code", None) == code]
    assert any(
        fields.items() <= message.fields.items() and re.search(naming, str(message))
        for message in own
    ), messages
    for other in messages:
        if isinstance(other, NoticeWarning) and other not in own:
            warnings.warn(other, stacklevel=3)
