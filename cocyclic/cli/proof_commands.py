"""The command audit."""

import sys
from typing import Any

import click

import cocyclic
from cocyclic.cli import common, reports
from cocyclic.cli.common import Status
from cocyclic.cli.progress import with_progress


@click.command()
@click.argument("directory", metavar="DIR")
@click.option("--checker", metavar="CMD", help="Run this on each formula and proof, such as drat-trim.")
@common.jobs_option
@common.quiet_option
@common.json_option
def audit(directory: str, as_json: bool, **options: Any) -> None:
    """Check a proof from count or hunt, and recount.

    \b
    Example:
      cocyclic count 13 --proof proof13 && cocyclic audit proof13
    """
    with with_progress(options) as keywords:
        result = cocyclic.audit(directory, **keywords)
    if as_json:
        common.print_json(result.record())
    else:
        reports.print_audit(result)
    sys.exit(Status.FINISHED if result.valid else Status.NOT_HADAMARD)


COMMANDS = (audit,)
