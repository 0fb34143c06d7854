"""Where the shared templates are: the base page, its parts, and the documents."""

from pathlib import Path

_PACKAGE = Path(__file__).parent
# A checkout has them beside the package. A wheel has them inside it, so as to add no `templates` to site-packages.
TEMPLATE_FOLDERS = [_PACKAGE / "templates", _PACKAGE.parent / "templates"]
