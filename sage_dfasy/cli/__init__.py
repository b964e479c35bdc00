"""
The commands of ``dfasy``.

In: the options that ``_dfasy.arguments`` has read before Sage starts. Out: text, files, and an exit status.
"""

from .commands import run

__all__ = ["run"]
