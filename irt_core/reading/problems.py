"""The two reasons for which a table gives no measurement."""

from irt_core.errors import InputError


class Unclear(InputError):
    """The table may hold a measurement, but the user has to say how to read it."""


class OtherTest(InputError):
    """The table holds another kind of test. The message names it, as in 'a time sweep'."""
