"""The examples in the README and the manual run, and the reference is whole."""

import re
import shlex
from pathlib import Path

import matplotlib
import pytest

import fjsway
from fjsway import fast, generators, plots
from fjsway._command.main import main

ROOT = Path(__file__).parent.parent
PAGES = {page.name: page for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))}


def blocks(page, language):
    text = PAGES[page].read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("fjsway ")]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python") or commands(p)])
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    Path("edges.csv").write_text("source,target\nana,bo\nbo,cy\ncy,di\nbo,di\n")
    Path("nodes.csv").write_text("id,opinion\nana,0.1\nbo,0.3\ncy,0.9\ndi,0.2\n")
    namespace = {}
    for block in blocks(page, "python"):
        exec(compile(block, page, "exec"), namespace)
    for arguments in commands(page):
        assert main(arguments) == 0, arguments


def test_the_readme_shows_the_real_output(capsys):
    main(["flip", "--example", "karate"])
    assert capsys.readouterr().out in blocks("README.md", "text")


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    text = PAGES[page].read_text(encoding="utf-8")
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        path = PAGES[page].parent / (target or page)
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_reference_names_everything_public():
    text = PAGES["api.md"].read_text(encoding="utf-8")
    for module in (fjsway, fast, generators, plots):
        assert [name for name in module.__all__ if not re.search(rf"[`.]{name}\b", text)] == []
