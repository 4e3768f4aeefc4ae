import re
import tomllib

import pytest

from docs.generate import anchor, pages
from shearpilot.control.plan import Plan
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        f"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL
    )


def test_the_generated_pages_are_current():
    for page, content in pages().items():
        assert page.read_text(encoding="utf-8") == content, "run python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, _, heading in (
        link.partition("#") for link in re.findall(r"\]\(([^):]+)\)", page.read_text("utf-8"))
    ):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            assert heading in map(anchor, re.findall("^#+ (.*)", path.read_text("utf-8"), re.MULTILINE))


def test_the_plans_in_the_manual_are_valid():
    whole, *changes = map(tomllib.loads, blocks("plans.md", "toml"))
    assert len(changes) > 3
    for change in changes:
        assert Plan.model_validate(whole | change).stages
