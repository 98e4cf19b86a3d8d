#!/usr/bin/env python
"""Give GLU, GLUT, the stand-in and cached functions bad arguments, in a child process under caps on memory and time.

Callbacks also raise, and call the library again. A call may be taken, or refused with a GL or GLU error or an exception
that names it. What was drawn before must stay, and the canvas and the object must work afterwards.
Here --depth is how often a seed plays each topic of kit_topics.py, and --only chooses among the topics.
GLUT's windows are pretended, unless FUZZ_REAL_WINDOWS=1 is set: then run this under xvfb-run.
"""

import sys

import fuzz_bad_input

if __name__ == "__main__":
    sys.exit(fuzz_bad_input.main("kit_trials", __doc__))
