"""The base of the typed tables."""

from dataclasses import dataclass, replace

import numpy as np
import pytest

from mrv.arrays import Array, Texts
from mrv.tables import Table


@dataclass(frozen=True, eq=False)
class Legs(Table):
    port: Texts
    distance_nm: Array
    cargo: dict[str, Array]


def legs():
    ports = np.array(["NLRTM", "DEHAM", "GBFXT"], object)
    return Legs(ports, np.array([10.0, 20.0, 30.0]), {"mass": np.array([1.0, 2.0, 3.0])})


def as_lists(table):
    return {name: column.tolist() for name, column in table.columns().items()}


@pytest.mark.parametrize(
    ("change", "column"),
    [({"distance_nm": np.zeros(2)}, "distance_nm"), ({"cargo": {"teu": np.zeros(4)}}, "cargo_teu")],
)
def test_a_column_of_another_length_is_refused_by_its_name(change, column):
    with pytest.raises(ValueError, match=f"Legs.{column} "):
        replace(legs(), **change)


@pytest.mark.parametrize("table", [legs(), legs().take(np.array([0, 1])), Legs.concatenate([legs(), legs()])])
def test_no_column_can_be_written_to(table):
    assert [column.flags.writeable for column in table.columns().values()] == [False] * 3


@pytest.mark.parametrize("rows", [np.array([True, False, True]), np.array([0, 2]), slice(None, None, 2)])
def test_rows_are_taken_from_every_column(rows):
    assert as_lists(legs().take(rows)) == {"port": ["NLRTM", "GBFXT"], "distance_nm": [10, 30], "cargo_mass": [1, 3]}


def test_a_mask_of_another_length_is_refused():
    with pytest.raises(IndexError):
        legs().take(np.array([True, False]))


def test_tables_are_joined_end_to_end():
    joined = Legs.concatenate([legs().take(slice(2, 3)), legs().take(slice(0)), legs().take(slice(1))])
    assert len(joined) == 2
    assert as_lists(joined) == {"port": ["GBFXT", "NLRTM"], "distance_nm": [30, 10], "cargo_mass": [3, 1]}


def test_changing_a_frame_leaves_its_table_as_it_was():
    table = legs()
    frame = table.as_frame()
    assert frame.to_dict("list") == as_lists(table)
    frame.loc[0, "distance_nm"] = 99.0
    assert table.distance_nm[0] == 10
