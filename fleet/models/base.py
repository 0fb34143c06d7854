"""Nothing is deleted, and history is never rewritten."""

from typing import Any, NoReturn, TypeVar

from django.db import models
from django.utils import timezone

_Model = TypeVar("_Model", bound=models.Model)


class KeptQuerySet(models.QuerySet[_Model]):
    def delete(self) -> NoReturn:
        raise TypeError(f"A {self.model.__name__} is never deleted.")


class FrozenQuerySet(KeptQuerySet[_Model]):
    def update(self, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {self.model.__name__} is never changed.")


class Kept(models.Model):
    objects = KeptQuerySet.as_manager()

    class Meta:
        abstract = True

    def delete(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError(f"A {type(self).__name__} is never deleted.")


class Frozen(Kept):
    """An entry of history, which says who did it, when and why. It is never changed."""

    by = models.ForeignKey("fleet.User", models.PROTECT, null=True, related_name="+")  # null for the command line
    at = models.DateTimeField(default=timezone.now)
    reason = models.TextField(blank=True)

    objects = FrozenQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A {type(self).__name__} is never changed.")
        super().save(*args, **kwargs)

    @property
    def author(self) -> str:
        return str(self.by) if self.by else "the command line"
