"""Where the self-contained program starts."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    for name in ("stdout", "stderr"):  # a program with no console has neither
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w"))  # noqa: SIM115, PTH123
    multiprocessing.freeze_support()

    from cardiosift_app.cli import main

    sys.exit(main())
