"""The examples in the README and the manual run as they stand, and the manual names what is public."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hxnet

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def runnable(page):
    """Files to write, commands, and the Python blocks as one program."""
    files, commands, program = {}, [], []
    for language, text in FENCE.findall(page.read_text(encoding="utf-8")):
        if language == "yaml" and (name := re.match(r"# (\S+\.yaml)\n", text)):
            files[name[1]] = text
        elif language == "sh":
            commands += [line for line in text.replace("\\\n", "").splitlines() if line.startswith("hxnet ")]
        elif language == "python":
            program.append(text)
    commands = [f"{shlex.quote(sys.executable)} -m {command}" for command in commands]
    return files, commands + [shlex.join([sys.executable, "-c", "\n".join(program)])] * bool(program)


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)[1]], ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    files, commands = runnable(page)
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    for command in commands:
        run = subprocess.run(command, shell=True, cwd=tmp_path, capture_output=True, text=True)
        assert run.returncode == 0, f"{command}\n{run.stderr}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = FENCE.sub("", page.read_text(encoding="utf-8"))
    for file, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)\s]+)\)", prose)):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)$", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def test_every_public_name_is_in_the_manual():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = [*hxnet.__all__, *hxnet.analytic.__all__]
    names += [name for kind in (hxnet.Network, hxnet.Result) for name in dir(kind) if name[0] != "_"]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", manual)] == []
