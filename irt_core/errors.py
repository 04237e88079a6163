"""The one exception that users see."""

from collections.abc import Iterable


class InputError(ValueError):
    """Something that the user can mend. The message names the cause and the remedy.

    `settings` names those that the remedy speaks of, so that the command can give their flags.
    """

    def __init__(self, *message: object, settings: Iterable[str] = ()) -> None:
        super().__init__(*message)
        self.settings = tuple(settings)
