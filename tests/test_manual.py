"""The manual calls things what the dialogs and the panel call them, and its example runs."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
#: What the manual quotes from QGIS itself.
LABELS_OF_QGIS = {"Create Temporary Layer", "Create points layer from table", "Input parameters"}


def test_every_label_in_italics_is_a_text_of_the_plugin():
    """The manual may leave off a label's end, such as its unit."""
    texts = LABELS_OF_QGIS | {
        node.value
        for path in (ROOT / "dap_planner").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    }
    labels = {re.split(r" \(|: |…| of each| at each", text)[0] for text in texts} | texts
    quoted = {
        (page.name, label)
        for page in (ROOT / "docs").glob("*.md")
        for label in re.findall(r"\*([^*\n]+)\*", page.read_text("utf-8").replace("**", ""))
    }
    assert len(quoted) > 100
    assert sorted((page, label) for page, label in quoted if label not in labels) == []


def test_the_python_page_starts_with_an_example_that_runs(capsys):
    page = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], {})
    count, rate, without_one = map(float, re.findall(r"[\d.]*\d", capsys.readouterr().out))
    assert count > 1 and without_one < rate and rate > 90
