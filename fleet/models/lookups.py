"""Searches that ignore the case of every letter. SQLite's own LIKE does so only for A to Z."""

import re
from typing import Any

from django.db import models
from django.db.models import lookups


@models.CharField.register_lookup
@models.TextField.register_lookup
class IContains(lookups.IContains):
    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        if isinstance(self.rhs, str) and not self.rhs.isascii():
            return lookups.IRegex(self.lhs, re.escape(self.rhs)).as_sql(compiler, connection)
        return self.as_sql(compiler, connection)
