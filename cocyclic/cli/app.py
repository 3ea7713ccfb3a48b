"""The command group, and the one place where an error becomes a message and an exit status."""

import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

import click

from cocyclic.cli import item_commands, search_commands, solver_commands, table_commands
from cocyclic.cli.common import Status, note
from cocyclic.errors import InputError, SearchError
from cocyclic.search.result import IncompleteError
from cocyclic.version import VERSION


def _fail(message: object, status: Status) -> NoReturn:
    note(f"cocyclic: {' '.join(str(message).splitlines())}")
    sys.exit(status)


def _drop_output() -> None:
    """Keep Python from trying standard output again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


@contextmanager
def _reported() -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError:
        raise
    except click.UsageError as error:
        negative = isinstance(error, click.NoSuchOption) and error.option_name[1:].isdigit()
        _fail("t must be positive" if negative else error.format_message(), Status.BAD_INPUT)
    except InputError as error:
        _fail(error, Status.BAD_INPUT)
    except IncompleteError as error:
        _fail(f"INCOMPLETE: {error}", Status.TIME_LIMIT)
    except SearchError as error:
        _fail(error, Status.FAILED)
    except MemoryError:
        _fail("out of memory", Status.FAILED)
    except KeyboardInterrupt:
        _fail("interrupted", Status.INTERRUPTED)
    except BrokenPipeError:
        _drop_output()
        sys.exit(Status.FINISHED)
    except OSError as error:
        _drop_output()
        _fail(f"cannot write {error.filename or 'the output'}: {error.strerror or error}", Status.BAD_INPUT)


class _Group(click.Group):
    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        with _reported():
            return super().make_context(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        with _reported():
            return super().invoke(ctx)

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


@click.group(
    cls=_Group,
    commands=[*search_commands.COMMANDS, *solver_commands.COMMANDS, *item_commands.COMMANDS, *table_commands.COMMANDS],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="cocyclic", message="%(prog)s %(version)s")
def app() -> None:
    """Count, hunt and export Z_t x Z_2^2-cocyclic Hadamard matrices, of order 4t.

    \b
    Examples:
      cocyclic count 9
      cocyclic hunt 9
      cocyclic list 13 --orbits --format diagram
      cocyclic export 35 --non-symmetric -o 35.cnf
      cocyclic verify matrix.txt

    \b
    Exit status: 0 finished; 1 something was not Hadamard; 2 bad usage or input;
    3 stopped by the time limit; 4 a solver or worker failed; 130 interrupted.
    """


def _interrupt(signal_number: int, frame: object) -> None:
    """Once only, so that a second signal cannot cut the saving of a checkpoint short."""
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the cores are for the workers
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _interrupt)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace", newline="\n")
    app(prog_name="cocyclic")
