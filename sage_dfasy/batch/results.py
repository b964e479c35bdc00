"""
The results file of a batch, which is also its only record of what has been done.

Users keep these files: every later release must read format 1. docs/formats.md describes it.
"""

from __future__ import annotations

import errno
import fcntl
import json
import os
import shutil
import sys
import tempfile
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from io import FileIO
from typing import NamedTuple

from ..errors import InputError
from .cases import Case, Record

FORMAT = 1
UNFINISHED = ("timeout", "crashed")  # statuses that another try may change
_OPENING = f'{{"format": {FORMAT}, "case": "'.encode()  # how each line that we write starts


class _Stored(NamedTuple):
    digest: str
    status: str
    span: tuple[int, int]  # position and length in the file


class Results:
    """
    A results file, locked and open for appending.

    Nothing is written to an existing file until all of it has been recognised as results for the same settings.
    """

    def __init__(self, path: str, settings: Record) -> None:
        self.path, self.settings = path, settings
        self.stored: list[_Stored] = []
        with self._writing():
            if path == "-":
                self.file = FileIO(sys.stdout.fileno(), "w", closefd=False)
            elif os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device has no past
                self.file = FileIO(path, "w")
            else:
                self.file = FileIO(path, "a+")
                try:
                    self._lock(self.file)
                    self._load()
                except BaseException:
                    self.close()
                    raise

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except BrokenPipeError:
            raise
        except OSError as failure:
            raise InputError(f"cannot write {self.path}: {failure.strerror}") from None

    def _lock(self, file: FileIO) -> None:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | fcntl.LOCK_NB)  # unlike flock, not inherited by the workers
        except OSError as failure:
            if failure.errno in (errno.EACCES, errno.EAGAIN):  # other errors: a file system without locks
                raise InputError(f"another batch is writing to {self.path}") from None

    def _load(self) -> None:
        position, line, torn = 0, b"\n", False
        with open(self.file.fileno(), "rb", closefd=False) as lines:
            lines.seek(0)
            for number, line in enumerate(lines, 1):
                record = _parse(line)
                if record is not None:
                    self._check(record, number)
                    self.stored.append(_Stored(record["case"], record["status"], (position, len(line))))
                elif torn := self._is_torn(line):
                    break
                elif line.strip():
                    raise InputError(
                        f"{self.path}, line {number}: this is not a batch result, so the file is left as it is; "
                        "choose another --out"
                    )
                position += len(line)
        if torn:
            self.file.truncate(position)
        elif not line.endswith(b"\n"):
            self._write(b"\n")

    def _is_torn(self, line: bytes) -> bool:
        """Tell whether ``line`` is a last line of ours, cut short by a kill or zero-filled by a power failure."""
        written = line.rstrip(b"\0") if self.stored else line
        return not line.endswith(b"\n") and written[: len(_OPENING)] == _OPENING[: len(written)]

    def _check(self, record: Record, number: int) -> None:
        if record["format"] != FORMAT:
            raise InputError(f"{self.path}, line {number}: format {record['format']} needs a later release")
        before = record["options"]
        changed = [name for name, value in self.settings.items() if before.get(name, value) != value]
        if changed:
            differences = ", ".join(f"{name} {before[name]}, not {self.settings[name]}" for name in changed)
            raise InputError(
                f"{self.path} holds results for {differences}; resume with the same options, or choose another --out"
            )

    def resume(self, cases: list[Case], retry: bool) -> tuple[list[Case], Counter[str]]:
        """Return the cases still to do, and the statuses of the others. ``retry`` forgets unfinished results."""
        wanted = {case.digest for case in cases}
        kept = [s for s in self.stored if not (retry and s.status in UNFINISHED and s.digest in wanted)]
        if len(kept) < len(self.stored):
            with self._writing():
                self._rewrite(kept)
        statuses: dict[str, list[str]] = {}
        for stored in kept:
            statuses.setdefault(stored.digest, []).append(stored.status)
        pending, done = [], Counter[str]()
        for case in cases:
            if statuses.get(case.digest):
                done[statuses[case.digest].pop()] += 1  # a repeated line has a result for each time it occurs
            else:
                pending.append(case)
        if others := len(kept) - done.total():
            warnings.warn(
                f"{self.path} has {others} result(s) for other cases, or for lines edited since; they are kept",
                stacklevel=1,
            )
        return pending, done

    def earlier(self, cases: list[Case]) -> Iterator[tuple[Case, Record]]:
        """Yield the stored results of these cases."""
        by_digest = {case.digest: case for case in cases}
        if not self.stored:
            return
        with open(self.file.fileno(), "rb", closefd=False) as lines:  # closing another descriptor would drop the lock
            lines.seek(0)
            for record in filter(None, map(_parse, lines)):
                if record["case"] in by_digest:
                    yield by_digest.pop(record["case"]), record

    def _rewrite(self, kept: list[_Stored]) -> None:
        """Replace the file in one step, so that a kill leaves either the old one or the new one."""
        target = os.path.realpath(self.path)
        descriptor, temporary = tempfile.mkstemp(prefix=os.path.basename(target) + ".", dir=os.path.dirname(target))
        old, self.file = self.file, FileIO(descriptor, "r+")
        try:
            self._lock(self.file)
            for position, length in (stored.span for stored in kept):
                self._write(os.pread(old.fileno(), length, position).rstrip(b"\n") + b"\n")
            os.fsync(descriptor)
            shutil.copymode(target, temporary)
            os.replace(temporary, target)
        finally:
            old.close()
            if os.path.exists(temporary):
                os.unlink(temporary)

    def append(self, case: Case, outcome: Record) -> None:
        record = {"format": FORMAT, "case": case.digest, "id": case.id, "line": case.line, "status": outcome["status"]}
        with self._writing():
            self._write(json.dumps(record | {"options": self.settings} | outcome).encode() + b"\n")

    def _write(self, data: bytes) -> None:
        while data:
            data = data[os.write(self.file.fileno(), data) :]

    def close(self) -> None:
        self.file.close()


def _parse(line: bytes) -> Record | None:
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        return None
    shape = {"format": int, "case": str, "status": str, "options": dict}
    fits = isinstance(record, dict) and all(isinstance(record.get(key), kind) for key, kind in shape.items())
    return record if fits else None
