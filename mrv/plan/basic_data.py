"""Parts A and B: the revision record, the ship and its company, the sources and their factors."""

from collections.abc import Iterator

from mrv.blocks import NOT_GIVEN, Cell, given
from mrv.plan.edition import Edition
from mrv.plan.table import Place, Table, figure, joined, table
from mrv.records.settings.ship import Source
from mrv.records.settings.versions import STATUS_NAMES
from mrv.wording import words

_NATURES = {
    "owner_and_ism_company": "Owner and ISM company",
    "owner_only": "Owner only",
    "ism_company_only": "ISM company only",
}


def revision_tables(edition: Edition) -> Iterator[Table]:
    entries = [own for own in edition.history if not edition.entry or own.number <= edition.entry.number]
    rows: list[tuple[Cell, ...]] = [
        (str(own.number), own.start, STATUS_NAMES[own.status], own.changes or NOT_GIVEN) for own in entries
    ]
    if edition.entry is None:
        rows.append(("Draft", None, STATUS_NAMES["working_draft"], f"The set-up as of {edition.day}"))
    yield table("A", "Versions", None, rows, ("Version", "Applies from (UTC)", "Status", "Parts changed, and why"))
    steps = [
        (str(own.number), str(step.day), STATUS_NAMES[step.status], step.by, step.note)
        for own in entries
        for step in own.steps
    ]
    if steps:
        yield table("A", "Steps", None, steps, ("Version", "Day", "Status", "Person or body", "Note"))


def basic_tables(edition: Edition) -> Iterator[Table]:
    yield from _parties(edition)
    yield _sources(edition)
    yield _factors(edition)
    if edition.ship.plan.factors:
        yield _certified(edition)
    yield _slip(edition)


def _parties(edition: Edition) -> Iterator[Table]:
    ship, owner, company, contact = edition.ship, edition.ship.owner, edition.ship.company, edition.ship.contact
    rows = given(
        ("Name", ship.name),
        ("IMO number", str(ship.imo)),
        ("Port of registry", ship.port_of_registry),
        ("Home port", ship.home_port or ship.port_of_registry),
        ("Ship type", words(ship.type)),
        ("Gross tonnage", figure(ship.gross_tonnage)),
        ("Deadweight", figure(ship.deadweight_t, "t")),
        ("Ice class", ship.ice_class or "None"),
        ("Classification society (voluntary)", ship.class_society),
        ("Flag (voluntary)", ship.flag),
    )
    yield table("B.1", "Ship", Place("particulars"), rows)
    rows = given(("Name", owner.name), ("IMO company number", owner.imo_number), ("Address", owner.address))
    yield table("B.1", "Owner", Place("owner"), rows)
    rows = given(
        ("Name", company.name),
        ("Acts as", _NATURES.get(company.nature or "")),
        ("IMO company number", company.imo_number),
        ("Country of registration", company.country),
        ("Address", company.address),
    )
    yield table("B.2", "Company", Place("company"), rows)
    rows = given(
        ("Person or post", ", ".join(filter(None, (contact.name, contact.title)))),
        ("Address", contact.address or company.address),
        ("Telephone", contact.phone),
        ("E-mail", contact.email),
    )
    yield table("B.2", "Contact", Place("contact"), rows)


def _described(source: Source) -> str:
    return joined(
        source.description,
        figure(source.power_kw, "kW"),
        figure(source.rated_rpm, "rpm"),
        source.sfoc_g_kwh and f"SFOC {figure(source.sfoc_g_kwh, 'g/kWh')}",
        source.installed and f"installed {source.installed}",
        source.serial_number and f"serial no. {source.serial_number}",
    )


def _sources(edition: Edition) -> Table:
    rows = [
        (
            source.id,
            words(source.kind),
            words(source.source_class) if source.source_class else NOT_GIVEN,
            _described(source) or NOT_GIVEN,
            ", ".join(edition.fuels_by_source[source.id]) or NOT_GIVEN,
        )
        for source in edition.ship.sources
    ]
    unlisted = [own.id for own in edition.ship.sources if not own.fuels and edition.fuels_by_source[own.id]]
    note = f"The fuels of {', '.join(unlisted)} are taken from the records." if unlisted else ""
    heads = ("Source", "Type", "Class", "Technical description", "Fuels")
    return table("B.3", "Emission sources", Place("sources"), rows, heads, note=note if rows else "None is listed.")


def _basis(edition: Edition, fuel: str, source: Source, *names: str) -> str:
    """A certificate vouches only for the values that it states."""
    used = edition.factors.of(fuel, source)
    certificates = (
        f"Certificate {own.certificate}"
        for own in edition.ship.plan.factors
        if edition.fuels.code(own.fuel) == fuel and own.source in (None, source.id)
        if any(getattr(own, name) == getattr(used, name) for name in names)
    )
    return joined(*certificates) or "Default"


def _factors(edition: Edition) -> Table:
    rows: list[tuple[Cell, ...]] = []
    for fuel in sorted({fuel for _, fuel in edition.uses}):
        users: dict[tuple[str, ...], list[str]] = {}
        for source in (source for source, own in edition.uses if own == fuel):
            own, basis = edition.factors.of(fuel, source), _basis(edition, fuel, source, "co2", "ch4", "n2o")
            users.setdefault((figure(own.co2), figure(own.ch4), figure(own.n2o), basis), []).append(source.id)
        name = fuel if edition.fuels[fuel].name == fuel else f"{edition.fuels[fuel].name} ({fuel})"
        rows += [(name + f" in {', '.join(ids)}" * (len(users) > 1), *values) for values, ids in users.items()]
    source_of_law = edition.law.provision("fuels.factors", edition.law_day).source
    note = (
        f"Tonnes of gas for a tonne of fuel. Defaults: {source_of_law}; "
        "where that has no value, the highest of the fuel's class."
    )
    heads = ("Fuel", "CO₂", "CH₄", "N₂O", "Basis")
    return table("B.4", "Emission factors", Place("plan"), rows, heads, note=note if rows else "No fuel is listed.")


def _certified(edition: Edition) -> Table:
    """Each counts as soon as its fuel is burnt, whether or not a source lists that."""
    rows = []
    for own in edition.ship.plan.factors:
        values = (
            ("CO₂", own.co2, "t/t"),
            ("CH₄", own.ch4, "t/t"),
            ("N₂O", own.n2o, "t/t"),
            ("slip", own.slip_pct, "%"),
            ("lower calorific value", own.lcv_mj_kg, "MJ/kg"),
            ("well to tank", own.wtt_g_mj, "g CO₂eq/MJ"),
        )
        stated = joined(*(f"{name} {figure(value, unit)}" for name, value, unit in values if value is not None))
        rows.append((own.fuel, own.source or "All", own.certificate, stated))
    heads = ("Fuel", "Source", "Certificate", "Values")
    return table("B.4", "Certified values", Place("plan", field="factors"), rows, heads, key_columns=2)


def _slip(edition: Edition) -> Table:
    rows = []
    for source, fuel in edition.uses:
        if edition.fuels[fuel].form == "methane":
            own = edition.factors.of(fuel, source)
            kind = words(source.source_class) if source.source_class else NOT_GIVEN
            rows.append((source.id, fuel, kind, figure(own.slip_pct, "%"), _basis(edition, fuel, source, "slip_pct")))
    note = "As a share of the fuel's mass." if rows else "Not applicable: no source burns a methane fuel."
    heads = ("Source", "Fuel", "Class", "Slip", "Basis")
    return table("B.5", "Methane slip", Place("plan") if rows else None, rows, heads, note=note, key_columns=2)
