"""The bracket around all use of the driver."""

from __future__ import annotations

from collections.abc import Callable

from immediate.backend import host, raster
from immediate.backend.driver import Driver
from immediate.backend.raster import Setting


class Session:
    """Makes the context current. In a context that the program owns, also leaves its state as it was found."""

    def __init__(self, driver: Driver, activate: Callable[[], None], guest: bool) -> None:
        self._driver = driver
        self._activate = activate
        self._guest = guest
        self._baseline = raster.baseline()
        self._saved: list[Setting] = []
        self._prepared = False
        self.on_disturbed: Callable[[], None] = lambda: None

    def __enter__(self) -> Driver:
        self._activate()
        if self._guest:
            self._saved = host.set_aside(self._driver)
            self.on_disturbed()
        if self._guest or not self._prepared:
            raster.apply(self._driver, self._baseline)
            self._prepared = True
        return self._driver

    def __exit__(self, *exception: object) -> None:
        raster.apply(self._driver, self._saved)
