"""`hxnet examples`: list the example scenarios, or copy one out."""

import os
import shlex
from pathlib import Path
from typing import Annotated

import typer

from hxnet.errors import InputError, suggest
from hxnet.report.text import printable

Name = typer.Argument(metavar="NAME", help="The example to copy. Without it, all are listed.")
Destination = typer.Argument(metavar="DEST", help="An existing folder, or a name that ends in .yaml.")


def command(name: Annotated[str | None, Name] = None, destination: Annotated[str, Destination] = ".") -> None:
    """List the example scenarios, or copy one out."""
    from hxnet.files.document import read_document
    from hxnet.files.output import check_writable, whole_file

    examples = {file.stem: file for file in sorted(_folder().glob("*.yaml"))}
    if name is None:
        width = max(map(len, examples))
        for stem, file in examples.items():
            print(f"{stem:{width}}  {read_document(file).data.get('title', '')}".rstrip())
        print("\nCopy one out with: hxnet examples NAME [DEST]")
        return
    if (source := examples.get(name.removesuffix(".yaml"))) is None:
        raise InputError(f"There is no example '{name}'. {suggest(name, examples)}")
    target = _target(source, destination)
    companions = [file for file in sorted(source.parent.glob(f"{source.stem}.*")) if file != source]
    copies = {source: target} | {file: target.with_suffix(file.suffix) for file in companions}
    for copy in copies.values():
        if os.path.lexists(copy):
            raise InputError("This exists already, so nothing was copied. Give another DEST.", file=str(copy))
        check_writable(copy)
    for file, copy in copies.items():
        with whole_file(copy) as written:
            written.write(file.read_bytes())
        print(printable(f"Wrote {copy}"))
    print(printable(f"Solve it with: hxnet run {shlex.quote(str(target))}"))


def _folder() -> Path:
    """A wheel holds the scenarios inside the package, and a checkout beside it."""
    package = Path(__file__).parents[1]
    for folder in (package / "scenarios", package.parent / "scenarios"):
        if any(folder.glob("*.yaml")):
            return folder
    raise InputError("This installation has no examples. Install hxnet again.")


def _target(source: Path, destination: str) -> Path:
    target = Path(destination)
    if os.path.isdir(destination):
        return target / source.name
    if target.suffix.lower() not in (".yaml", ".yml") or destination.endswith(("/", os.sep)):
        raise InputError(
            "There is no such folder. Create it, or give a name that ends in .yaml.", file=destination
        )
    return target
