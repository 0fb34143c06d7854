"""What the models of ship.toml share."""

from datetime import UTC, datetime
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field


def _no_flag(value: object) -> object:
    if isinstance(value, bool):  # pydantic would read true as 1.
        raise ValueError("a number is needed")
    return value


def _in_utc(time: datetime) -> datetime:
    try:
        return (time.astimezone(UTC) if time.tzinfo else time).replace(tzinfo=None, microsecond=0)
    except OverflowError:
        raise ValueError("this time is out of range") from None


Moment = Annotated[datetime, AfterValidator(_in_utc)]
Number = Annotated[float, BeforeValidator(_no_flag)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Name = Annotated[str, Field(min_length=1)]
Method = Literal["A", "B", "C", "D"]


class Settings(BaseModel):
    # Unknown keys are kept, so that the reader can name them.
    model_config = ConfigDict(
        frozen=True,
        extra="allow",
        allow_inf_nan=False,
        str_strip_whitespace=True,
        coerce_numbers_to_str=True,
        populate_by_name=True,
    )
