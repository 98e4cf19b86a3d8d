"""Print the figures of docs/testing.md: PYTHONPATH=tests:tools python -m testing.measure"""

from testing.renderings import drawn, drawn_elsewhere
from testing.seeded_faults import FAULTS, spoiled

from immediate.testing.pictures import compare


def report_drivers(title, expected, actual):
    failed = [name for name in actual if not compare(expected[name], actual[name]).matches]
    print(f"{title}: {len(actual) - len(failed)} of {len(actual)} pass", *failed, flush=True)


def report_faults(expected, actual, trials=10):
    """A pair that fails with no fault would catch every one, so it is left out."""
    names = [name for name in actual if compare(expected[name], actual[name]).matches]
    for fault in FAULTS:
        cases = enumerate(names * trials, 1000)
        missed = [name for seed, name in cases if compare(*spoiled(fault, expected[name], actual[name], seed)).matches]
        count = len(names) * trials
        print(f"{fault}: {count - len(missed)} of {count} caught", *sorted(missed), flush=True)


if __name__ == "__main__":
    plain, sampled, softpipe = drawn(True), drawn(True, samples=4), drawn_elsewhere("softpipe", True)
    report_drivers("softpipe", plain, softpipe)
    report_drivers("Mesa's own old OpenGL", plain, drawn_elsewhere("old", True))
    report_drivers("mirrored fill rule", plain, drawn(True, mirrored=True))
    report_drivers("mirrored sample pattern", sampled, drawn(True, samples=4, mirrored=True))
    report_drivers("moved 1/16 pixel", plain, drawn(True, nudge=1 / 16))
    report_drivers("moved 1/2 pixel", plain, drawn(True, nudge=1 / 2))
    report_faults(plain, softpipe)
