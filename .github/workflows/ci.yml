name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    runs-on: ubuntu-latest
    container: python:3.11-bookworm  # .ci/run installs Debian's packages.
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v5
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/setup-node@v5
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  macos:
    runs-on: macos-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: brew install tmux libsixel
      - run: make lint
      - run: make test

  windows:
    runs-on: windows-latest
    timeout-minutes: 30
    env:
      PYTHONUTF8: "1"
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install . pytest pytest-asyncio pytest-timeout hypothesis
      - run: python -m pip install duckdb pandas polars pyarrow
      - run: python -m tuiframe --version
      # The other tests need a pty or Ghostty's emulator, which has no build for Windows.
      - run: >-
          python -m pytest -q tests/app tests/kit tests/widgets/controls
          --ignore tests/widgets/controls/test_control_looks.py
