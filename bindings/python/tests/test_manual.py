"""The manual's examples, run in order as one session."""

import re
from pathlib import Path


def test_the_examples_run():
    manual = (Path(__file__).parents[3] / "docs" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert examples
    exec(compile("\n".join(examples), "python.md", "exec"), {})
