"""Whatever is written in a known form reads back as it was meant, and nothing else gives a crash."""

from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from mrv.records.notation import cells
from mrv.records.notation.clock_times import column_times, written_time
from mrv.records.notation.dates import possible_orders, written_date
from mrv.records.notation.numbers import Figures
from mrv.records.notation.positions import LATITUDE, LONGITUDE, position_cells

many = settings(max_examples=150)
DAYS = st.dates(date(1990, 1, 1), date(2089, 12, 31))
AMOUNTS = st.integers(0, 4).flatmap(lambda places: st.decimals(-(10**7), 10**7, places=places))
MARKS = st.sampled_from([("", "."), ("", ","), (",", "."), (".", ","), (" ", ","), ("\u202f", ","), ("'", ".")])


@many
@given(st.lists(AMOUNTS, min_size=1, max_size=4), MARKS)
def test_a_column_of_numbers_is_read_rightly_or_left_in_doubt(amounts, marks):
    texts = {f"{amount:,f}".translate({ord(","): marks[0], ord("."): marks[1]}): amount for amount in amounts}
    figures = Figures(texts)
    assert figures.marks <= {marks[1]}
    left = figures.settle("".join(figures.marks), is_certain=False)
    assert {text: Decimal(plain) for text, plain in figures.plain.items()} == {
        t: texts[t] for t in texts if t not in left
    }
    assert not figures.settle(marks[1], is_certain=True)
    assert {text: Decimal(plain) for text, plain in figures.plain.items()} == texts


@many
@given(
    DAYS,
    st.lists(st.integers(0, 400), max_size=4),
    st.sampled_from(
        ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%y-%m-%d", "%d %b %Y", "%b %d, %Y", "%d%b%y", "%Y/%m/%d", "%A %d %B %Y"]
    ),
)
def test_a_column_of_dates_always_has_its_true_reading_among_those_possible(first, steps, form):
    days = [first, *(first - timedelta(step) for step in steps if (first - timedelta(step)).year >= 1990)]
    written = [written_date(day.strftime(form)) for day in days]
    assert days in [[one_date.day(order) for one_date in written] for order in possible_orders(written)]


@many
@given(
    st.lists(st.times(), min_size=1, max_size=4),
    st.sampled_from(["%H:%M", "%H%M", "%H:%M:00", "%I:%M %p", "%Hh%M", "%H.%M"]),
)
def test_a_time_is_read_rightly_or_not_at_all(times, form):
    texts = {time.strftime(form): (time.hour * 3600 + time.minute * 60, None) for time in times}
    read_times = column_times(texts)
    assert read_times == texts or (form == "%H.%M" and not read_times)


@many
@given(
    st.integers(0, 179),
    st.integers(0, 599),
    st.sampled_from("EW"),
    st.sampled_from(["{d}°{m}'{s}", "{s} {d} {m}", "{d:03}-{m}{s}", "{d:03}{m}{s}", "{signed:.8f}"]),
)
def test_a_position_keeps_its_place_and_side(degrees, tenths, side, form):
    size = degrees + tenths / 600
    text = form.format(d=degrees, m=f"{tenths / 10:04.1f}", s=side, signed=-size if side == "W" else size)
    whole, minutes, read_side = position_cells(text, LONGITUDE)
    assert (int(whole) + float(minutes) / 60, read_side) == (approx(size, abs=1e-7), side)


@many
@given(st.text("0123456789.,:/-+ eEhNSWTZ°'²٣\u00a0ampMar", max_size=12))
def test_no_text_gives_a_crash_or_a_number_that_is_none(text):
    assert all(map(cells.is_number, Figures([text]).plain.values()))
    if written := written_date(text):
        possible_orders([written])
    assert 0 <= (written_time(text) or column_times([text]).get(text) or (0,))[0] <= 86_400
    with suppress(ValueError):
        assert int(position_cells(text, LATITUDE)[0]) <= 90
