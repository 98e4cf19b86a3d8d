"""GIF and MP4 recordings. Each is written by a process of its own, which outlives the one that draws."""

# What a writer runs, and so how to tell one among processes.
# The package's own __init__.py is left out, since it loads numpy and the compiled core.
WRITER_SOURCE = (
    "import sys; package, given, path, ffmpeg, *sys.path[:] = sys.argv[1:]; "
    "sys.modules['immediate'] = type(sys)('immediate'); sys.modules['immediate'].__path__ = [package]; "
    "from immediate.films.writer import main; main(given, path, ffmpeg)"
)
