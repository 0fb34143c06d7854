"""A voyage with one log row a day, and ways to look at its ledger."""

from tests.support.ships import arrival, departure, event


def day(number, clock="00:00"):
    return f"2025-03-{number + 1:02} {clock}"


def voyage(first, *rows):
    """A log with one row a day, from a departure on day 0 to an arrival."""
    noons = [event(day(number), **{"nm": 300} | cells) for number, cells in enumerate(rows[:-1], start=1)]
    end = arrival(day(len(rows)), "ESALG", **{"nm": 300} | rows[-1])
    return [departure(day(0), "NLRTM", "ESALG", cargo=50000, **first), *noons, end]


def by_interval(report):
    entries = report.ledger.entries
    return report.ledger.by_interval(entries, entries.tonnes).tolist()


def tonnes_by(report, *columns):
    return report.ledger.entries.as_frame().groupby(list(columns)).tonnes.sum().to_dict()
