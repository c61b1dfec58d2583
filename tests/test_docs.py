"""Runs the examples in the README and the manual."""

import doctest
import pathlib
import re
import shlex

import matplotlib.pyplot as plt
import pytest
from jellium._cli import main

ROOT = pathlib.Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def pages_with(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    found = {page.name: "\n".join(pattern.findall(page.read_text("utf-8"))) for page in PAGES}
    return [pytest.param(text, id=name) for name, text in found.items() if text]


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


@pytest.mark.parametrize("text", pages_with("pycon"))
def test_python_examples(text):
    failed, attempted = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, "page", None, 0)
    )
    assert attempted > failed == 0


@pytest.mark.parametrize("text", pages_with("console"))
def test_commands(text, capsys):
    for example in text.split("$ jellium ")[1:]:
        command, _, shown = example.partition("\n")
        assert main(shlex.split(command)) == 0
        assert capsys.readouterr().out.startswith(shown.strip())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, heading in re.findall(r"\]\(([\w./]+)#?([\w-]*)\)", page.read_text("utf-8")):
        assert (page.parent / name).exists()
        if heading:
            assert (
                f"# {heading.replace('-', ' ')}\n"
                in (page.parent / name).read_text("utf-8").lower()
            )
