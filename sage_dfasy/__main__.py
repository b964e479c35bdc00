"""``python -m sage_dfasy``, the same as ``dfasy``."""

import sys

from _dfasy.launcher import main

if __name__ == "__main__":
    sys.exit(main())
