"""The manual's links lead somewhere."""

import re

import pytest

from tests.faces import CHECKOUT

PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


def links_on(page):
    return re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))


def anchors_on(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for file, anchor in links_on(page):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_on(target), f"{file}#{anchor}"


def test_every_page_and_picture_is_linked():
    linked = {(page.parent / file).resolve() for page in PAGES for file, _anchor in links_on(page)}
    assert [path.name for path in (CHECKOUT / "docs").rglob("*.*") if path not in linked] == []
