"""The examples of docs/reference/python.md, as scripts."""

import re

from real_data import ROOT

PAGE = (ROOT / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
*_WITHOUT_DATA, TABLE_6 = re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)
EXAMPLES = "\n".join(_WITHOUT_DATA)
*_WITHOUT_SKLEARN, _ = _WITHOUT_DATA
EXAMPLES_WITHOUT_SKLEARN = "\n".join(_WITHOUT_SKLEARN)
