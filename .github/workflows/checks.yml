name: Checks and programs

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  QT_LIBRARIES: >-
    libegl1 libgl1 libdbus-1-3 libfontconfig1 libglib2.0-0 libxkbcommon0 libxkbcommon-x11-0
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0
    libxcb-shape0 libxcb-util1 fonts-dejavu-core

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, windows-latest, macos-latest]
        python: ["3.11", "3.14"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      # The sample files' line ends are part of what is tested.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - if: runner.os == 'Linux'
        run: sudo apt-get update && .ci/run
      - if: runner.os == 'macOS'
        run: python launch.py test -n 2 --dist loadfile
      - if: runner.os == 'Windows'
        run: python launch.py test -n 2 --dist loadfile
        env:
          QT_QPA_FONTDIR: C:\Windows\Fonts # off screen, Qt finds no font by itself

  programs:
    strategy:
      fail-fast: false
      matrix:
        # A Linux program runs only on systems as new as the one that built it.
        system: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y $QT_LIBRARIES xvfb xdotool
      - run: python launch.py build
      - run: python standalone/prove.py
      - uses: actions/upload-artifact@v4
        with:
          name: Shopwright-${{ runner.os }}
          path: dist/Shopwright-*
          if-no-files-found: error
