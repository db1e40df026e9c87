"""How a notebook shows an answer. The package plugs its drawing in here when it is imported."""

from collections.abc import Callable

# Returns the HTML, or None to leave it to the text.
draw: Callable[[object], str | None] | None = None


class Drawn:
    def _repr_html_(self) -> str | None:
        return None if draw is None else draw(self)
