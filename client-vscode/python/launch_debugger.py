"""Start the debug adapter from the packages that the extension carries."""

import sys
from pathlib import Path

# First on the path, so that no installed package can shadow a bundled one.
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "bundled"))

if __name__ == "__main__":
    from efserver.debugging.__main__ import main

    main()
