"""What the formatter of the templates must not do to a page."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
TEMPLATES = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("*/templates/**/*.html")]


def templates_with(pattern):
    return [str(path.relative_to(ROOT)) for path in TEMPLATES if re.search(pattern, path.read_text("utf-8"))]


def test_text_that_keeps_its_line_breaks_begins_with_no_empty_line():
    """The class `lines` shows every line break, so it belongs on a span if the formatter breaks its element."""
    assert TEMPLATES
    assert templates_with(r'class="[^"]*\blines\b[^"]*"[^>]*>\n') == []


def test_no_tag_is_split_from_its_name():
    assert templates_with(r"</?\n") == []
