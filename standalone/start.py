"""The first thing that a stand-alone program runs. It is its own Python for its processes too."""

import multiprocessing
import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    multiprocessing.freeze_support()
    unpacker = Path(__file__).parent / "instances/reading/unpack.py"
    # The reader of workbooks starts this script as if we were Python.
    if sys.argv[1:2] == ["-P"] and Path(sys.argv[2]).name == unpacker.name:
        del sys.argv[:2]
        runpy.run_path(str(unpacker), run_name="__main__")
    else:
        from shopwright.cli import main

        sys.exit(main())
