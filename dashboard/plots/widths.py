"""The widths of a figure. They stand apart, since the command names them before it draws."""

WIDTHS = {"one": 8.5 / 2.54, "two": 17 / 2.54}  # inches, of so many columns of a journal
