"""`hxnet run`: solve a scenario."""

import json
from pathlib import Path
from typing import Annotated

import typer


def command(
    file: Path, method: str = "auto", as_json: Annotated[bool, typer.Option("--json")] = False
) -> None:
    """Solve a scenario."""
    from hxnet.api.network import load

    print(json.dumps(load(file).solve(method).to_dict(), allow_nan=False))
