# Builds a wheel for each Python on each system, and tests each as [tool.cibuildwheel] in pyproject.toml says.
name: wheels
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read
concurrency:
  group: wheels-${{ github.ref }}
  cancel-in-progress: true
jobs:
  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2025]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      # The runner has no GPU, and Windows itself has only OpenGL 1.1.
      - if: runner.os == 'Windows'
        uses: ssciwr/setup-mesa-dist-win@v3
      - run: python -m pip install "cibuildwheel>=3,<4"
      - run: python -m cibuildwheel --output-dir wheelhouse
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: wheelhouse/*.whl
