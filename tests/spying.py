"""Watch the calls that the backend makes to the driver."""

import pytest

import immediate

spies_on_driver = pytest.mark.skipif(immediate.COMPILED, reason="the compiled path calls the driver by its addresses")


def driver_of(canvas):
    return canvas._backend._scope.driver


def calls_of(canvas, monkeypatch, name):
    """Return a list that gets the arguments of each call of one of the driver's functions."""
    driver, calls = driver_of(canvas), []
    real = getattr(driver, name)
    monkeypatch.setattr(driver, name, lambda *arguments: (calls.append(arguments), real(*arguments)))
    return calls
