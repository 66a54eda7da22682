"""The `hxnet` command. Each module here is one command, and imports what is heavy when it runs."""

import sys
from importlib import import_module
from importlib.util import find_spec

COMMANDS = ("run", "sweep", "compare", "verify", "chart", "examples", "schema")


def main() -> None:
    import typer

    from hxnet.errors import HxnetError

    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(lambda: None)
    for name in COMMANDS:
        if find_spec(f"hxnet.cli.{name}"):
            app.command(name)(import_module(f"hxnet.cli.{name}").command)
    try:
        app()
    except HxnetError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
