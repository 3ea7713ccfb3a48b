"""Writing files so that nothing is lost, and locking them where the file system can."""

import errno
import hashlib
import json
import os
import re
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

_DESCRIPTOR = re.compile(r"/dev/fd/([0-9]+)|/proc/([0-9]+)(?:/task/[0-9]+)?/fd/([0-9]+)")
_UNSUPPORTED = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL, 524)  # the last is Linux's own ENOTSUPP
_MOST_LINKS = 40

Target = str | os.PathLike[str]


def _descriptor(path: Target) -> tuple[int, bool] | None:
    """The descriptor that a path such as /dev/stdout leads to, and whether it is this process's."""
    name = os.fspath(path)
    for _ in range(_MOST_LINKS):
        name = os.path.join(os.path.realpath(os.path.dirname(name)), os.path.basename(name))
        if match := _DESCRIPTOR.fullmatch(name):
            return int(match[1] or match[3]), match[2] is None or f"/proc/{match[2]}" == os.path.realpath("/proc/self")
        if not os.path.islink(name):
            break
        name = os.path.join(os.path.dirname(name), os.readlink(name))
    return None


def is_replaced(path: Target) -> bool:
    """Whether `atomic_write` replaces this: a regular file named as such, or a name that is free."""
    named = bool(os.path.basename(path)) and _descriptor(path) is None
    return named and (os.path.isfile(path) or not os.path.exists(path))


def drafts(path: Path) -> list[Path]:
    """What writers of this file have left who were killed, or are still at work."""
    return list(path.parent.glob(f".{path.name[:100]}.*.part"))


@contextmanager
def atomic_write(path: Target, *, binary: bool = False) -> Iterator[IO[Any]]:
    """Open a file that replaces `path`, durably, only if the block ends without an exception.

    A descriptor, a device or a pipe is written through instead, at the place where the shell left it.
    """
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": "\n"}
    writer = _replacing if is_replaced(path) else _through
    try:
        with writer(path, "b" if binary else "t", options) as stream:
            yield stream
    except OSError as error:
        if error.filename is None or str(error.filename).endswith(".part"):
            error.filename = os.fspath(path)
        raise


def _through(path: Target, kind: str, options: dict[str, Any]) -> IO[Any]:
    number, own = _descriptor(path) or (None, False)
    if number is None or not own:
        return open(path, ("w" if number is None else "a") + kind, **options)
    if number == 1 and sys.stdout:
        sys.stdout.flush()
    return open(os.dup(number), "w" + kind, **options)


@contextmanager
def _replacing(path: Target, kind: str, options: dict[str, Any]) -> Iterator[IO[Any]]:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
    try:
        with open(draft, "x" + kind, **options) as stream:
            _copy_permissions(target, draft)
            yield stream
            stream.flush()
            _sync(stream.fileno())
        os.replace(draft, target)
        _sync_directory(target.parent)
    finally:
        with suppress(OSError):
            draft.unlink()


def _copy_permissions(source: Path, target: Path) -> None:
    try:
        status = source.stat()
    except FileNotFoundError:
        return
    if hasattr(os, "chown"):
        for owner, group in ((-1, status.st_gid), (status.st_uid, -1)):
            with suppress(OSError):
                os.chown(target, owner, group)
    with suppress(OSError):
        target.chmod(stat.S_IMODE(status.st_mode))


def _sync(descriptor: int) -> None:
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _UNSUPPORTED:
            raise


def _sync_directory(path: Path) -> None:
    """Make a new name durable, where that can be done. A disk that fails to do it is an error."""
    try:
        directory = os.open(path, os.O_RDONLY)
    except PermissionError:  # as always on Windows
        return
    try:
        _sync(directory)
    except OSError as error:
        if error.errno not in (errno.EBADF, errno.EACCES, errno.EPERM):  # as on some network file systems
            raise
    finally:
        os.close(directory)


@contextmanager
def blaming_the_temporary_folder() -> Iterator[None]:
    """For a block that writes nothing but a temporary file, whose failure would else be laid on the output."""
    try:
        yield
    except OSError as error:
        error.filename = f"a temporary file in {tempfile.tempdir or 'TMPDIR'}"
        raise


def checksum(state: object) -> str:
    """Of what is stored as JSON."""
    return hashlib.sha256(json.dumps(state, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def can_lock(directory: Path) -> bool:
    """Whether files there can be locked. Some cluster mounts have no `flock`."""
    if sys.platform == "win32":
        return True
    import fcntl

    with tempfile.TemporaryFile(dir=directory) as probe:
        try:
            fcntl.flock(probe.fileno(), fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno not in _UNSUPPORTED:
                raise
            return False
    return True
