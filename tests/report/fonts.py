import os

import pytest

from shearpilot.report.fonts import letters_without_font

needs_chinese_font = pytest.mark.skipif(
    not os.environ.get("CI") and bool(letters_without_font("中")), reason="this PC has no Chinese font"
)
