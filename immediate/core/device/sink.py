"""Where a batch goes when it is flushed."""

import cython

from immediate.core.device.draws import Draw
from immediate.core.device.vertices import Vertices


@cython.cclass
class Sink:
    @cython.ccall
    def activate(self) -> None:
        """Raise if the sink is out of reach. The batch is still whole then."""

    @cython.ccall
    def submit(self, vertices: Vertices, draws: list[Draw]) -> None:
        """Take a batch, right after `activate`. The arguments are used again for the next."""
        raise NotImplementedError
