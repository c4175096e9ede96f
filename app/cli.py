"""The command line: finds the command, and turns each kind of failure into its exit status."""

import errno
import importlib
import os
import pkgutil
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress

import click

from repaircert import commands
from repaircert.model.errors import InputError, InternalError, NoRowError, unknown
from repaircert.terminal import Exit, complain


class _Commands(click.Group):
    """Each module of `commands` holds one `command`, and is imported only when it is needed."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [module.name for module in pkgutil.iter_modules(commands.__path__)]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            raise unknown("command", cmd_name, self.list_commands(ctx))
        command: click.Command = importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="repaircert")
def cli() -> None:
    """Prove, refute and run broadcast-repair tables for Gaussian and EJ networks.

    \b
    Example:
      repaircert prove gaussian-corrected

    Exit status: 0 holds; 1 refuted, vacuous or failed; 2 bad input; 3 undecided; 4 internal
    error; 130 interrupted.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    try:
        return int(cli.main(arguments, "repaircert", standalone_mode=False) or Exit.HOLDS)
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        return Exit.BAD_INPUT
    except click.ClickException as error:
        return complain(f"error: {error.format_message()}", Exit.BAD_INPUT)
    except InputError as error:
        return complain(f"error: {error}", Exit.BAD_INPUT)
    except NoRowError as error:
        return complain(f"failed: {error}", Exit.FAILS)
    except (KeyboardInterrupt, click.Abort):
        return complain("interrupted", Exit.INTERRUPTED)
    except Exception as error:
        if isinstance(error, OSError) and error.errno == errno.ENOSPC:
            return complain(f"error: cannot write the output: {error.strerror}", Exit.BAD_INPUT)
        if os.environ.get("REPAIRCERT_TRACEBACK"):
            traceback.print_exc()
        detail = error if isinstance(error, InternalError) else repr(error)
        return complain(f"internal error: {detail} (REPAIRCERT_TRACEBACK=1 shows where)", Exit.INTERNAL)


def main() -> None:
    status = run()
    with suppress(OSError):  # `run` has reported it. Python would do so again, and change the status.
        sys.stdout.close()
    sys.exit(status)
