"""The office's decisions on stays, as a ship folder has them."""

from dataclasses import replace
from datetime import datetime

import pytest

from mrv.doubt.guesses import decision_on
from mrv.findings.place import Place
from mrv.records.decisions import Decision, DecisionKind
from tests.support.ships import arrival, departure, event, faults_of, findings, report_of

HFO, MGO = 3.114, 3.206


def log(gibraltar="GIGIB"):
    """Santos to Genoa, by way of a stop with no purpose, and on to Marseille."""
    return [
        departure("2025-03-01 12:00", "BRSSZ", gibraltar, cargo=50000),
        arrival("2025-03-16 06:00", gibraltar, nm=4400, ME=350, cargo=50000),
        event("2025-03-16 12:00", AE=1),
        departure("2025-03-17 06:00", gibraltar, "ITGOA", "", AE=3, cargo=50000),
        arrival("2025-03-20 06:00", "ITGOA", nm=850, ME=70),
        event("2025-03-21 06:00", AE=2),
        event("2025-03-22 06:00", AE=2),
        departure("2025-03-23 06:00", "ITGOA", "FRMRS", AE=2, cargo=20000),
        arrival("2025-03-24 06:00", "FRMRS", nm=140, ME=16),
    ]


def rows(*decisions):
    who = {"reason": "As the agent's statement of facts says", "decided_by": "office"}
    return [
        replace(decision, decided_at=datetime(2026, 1, 5, 9, minute), **who).as_cells()
        for minute, decision in enumerate(decisions)
    ]


def decided(*decisions, rows_of_log=None):
    return report_of(log=rows_of_log or log(), decisions=rows(*decisions))


def stay(key, report=None):
    return next(one for one in (report or report_of(log=log())).ledger.itinerary.stays if one.key == key)


def surrender_t(report):
    return report.figures()["eu_ets"]["surrender_t"]


def test_a_question_says_where_what_we_assume_why_and_what_is_at_stake():
    (question,) = report_of(log=log()).questions
    assert question.text == (
        "Gibraltar (GIGIB), 16 March: is this a port of call? We assume not, because the cargo did not change. "
        "If it is, you owe 386 fewer allowances."
    )


def test_each_answer_closes_the_question_and_moves_the_figure_by_what_it_said():
    before = report_of(log=log())
    (question,) = before.questions
    confirmed, other = (decided(*answer.decisions) for answer in (question.confirmation, question.other_answer))
    assert surrender_t(confirmed) == surrender_t(before)
    assert surrender_t(other) - surrender_t(before) == pytest.approx(question.changes["eu_ets"])
    for report in (confirmed, other):
        assert set(report.as_dict()["standing"].values()) == {"sound"}
        assert report.as_dict()["decisions"][0]["decided_by"] == "office"
        assert report.ledger.records.log.equals(before.ledger.records.log)


def test_many_questions_are_each_given_their_own_stake():
    ports = ["NLRTM", "GBIMM", "DEHAM", "NOSVG", "GBSOU", "FRLEH", "GBLIV", "IEDUB", "MACAS"]
    many = [departure("2025-03-01 00:00", ports[0], ports[1], "")]
    for number, port in enumerate(ports[1:], start=1):
        many.append(arrival(f"2025-03-{3 * number:02} 00:00", port, nm=600, ME=40 + number))
        many.append(departure(f"2025-03-{3 * number + 1:02} 00:00", port, "NLRTM", "", AE=number))
    before = report_of(log=many)
    questions = [question for question in before.questions if question.topic == "call"]
    assert len(questions) == 8
    assert [question.at_stake_t for question in questions] == sorted((q.at_stake_t for q in questions), reverse=True)
    for question in questions:
        after = decided(*question.other_answer.decisions, rows_of_log=many)
        assert surrender_t(after) - surrender_t(before) == pytest.approx(question.changes.get("eu_ets", 0), abs=1e-3)


def test_a_guess_that_can_move_no_figure_is_not_asked():
    far_away = [*log()[:4], arrival("2025-03-25 06:00", "TRIST", nm=1800, ME=150)]
    far_away[1]["Voyage_To"] = far_away[3]["Voyage_From"] = "MACAS"
    report = report_of(log=far_away)
    assert stay("2025-03-16", report).guesses
    assert not [question for question in report.questions if question.topic == "call"]


def test_a_later_decision_overrules_an_earlier_one():
    call, no_call = (decision_on(stay("2025-03-16"), kind) for kind in (DecisionKind.CALL, DecisionKind.NO_CALL))
    assert stay("2025-03-16", decided(no_call, call)).is_cargo_call
    assert not stay("2025-03-16", decided(call, no_call)).is_cargo_call


def test_a_decision_names_a_port():
    report = decided(decision_on(stay("2025-03-20"), DecisionKind.PORT, port="TNTUN"))
    assert [voyage["category"] for voyage in report.mrv["voyages"]] == ["arriving"]


def test_a_start_that_is_moved_into_a_row_shares_that_row_and_the_wait_is_not_time_at_sea():
    before = report_of(log=log())
    report = decided(decision_on(stay("2025-03-20"), DecisionKind.START, start=datetime(2025, 3, 21, 18)))
    assert report.mrv["co2_t"]["in_port"] == pytest.approx(3 * MGO)
    assert report.mrv["co2_t"]["total"] == pytest.approx(before.mrv["co2_t"]["total"])
    assert report.mrv["time_at_sea_h"] == pytest.approx(before.mrv["time_at_sea_h"])
    assert stay("2025-03-20", report).start == datetime(2025, 3, 21, 18)


def test_stays_are_joined_and_split():
    genoa = stay("2025-03-20")
    joined = decided(decision_on(genoa, DecisionKind.JOIN))
    assert (len(joined.mrv["voyages"]), joined.mrv["co2_t"]["in_port"]) == (1, pytest.approx(6 * MGO + 16 * HFO))
    split = decided(
        decision_on(genoa, DecisionKind.SPLIT, start=datetime(2025, 3, 21, 6), end=datetime(2025, 3, 22, 6)),
        Decision(DecisionKind.CALL, datetime(2025, 3, 20, 12)),
    )
    assert [(voyage["from"], voyage["to"]) for voyage in split.mrv["voyages"]][1] == ("ITGOA", "ITGOA")
    assert split.mrv["co2_t"]["in_port"] == pytest.approx(4 * MGO)


def test_a_stay_that_the_log_does_not_show_is_added():
    start, end = datetime(2025, 3, 12), datetime(2025, 3, 13)
    added = Decision(DecisionKind.STAY, start, port="ESLPA", start=start, end=end)
    report = decided(added, Decision(DecisionKind.CALL, start))
    assert [voyage["to"] for voyage in report.mrv["voyages"]] == ["ESLPA", "ITGOA", "FRMRS"]
    assert report.mrv["distance_nm"] == pytest.approx(5390)


def test_a_decision_names_where_the_last_voyage_is_bound():
    unfinished = [departure("2025-03-01 12:00", "BRSSZ", "", cargo=0), event("2025-03-02 12:00", nm=300, ME=25)]
    assert [question.topic for question in report_of(log=unfinished).questions] == ["destination"]
    report = decided(Decision(DecisionKind.DESTINATION, datetime(2025, 3, 2, 12), port="CNSHA"), rows_of_log=unfinished)
    assert (report.mrv["co2_t"]["total"], report.questions) == (0, ())


def test_a_stay_keeps_its_key_and_its_decision_through_corrections_and_late_rows():
    call = decision_on(stay("2025-03-16"), DecisionKind.CALL)
    corrected = log()
    corrected[1] = arrival("2025-03-15 02:00", "GIGIB", nm=4400, ME=350)
    corrected[2] = event("2025-03-15 12:00", AE=1)
    corrected[3] = departure("2025-03-16 04:00", "GIGIB", "ITGOA", "", AE=3, cargo=50000)
    corrected.append(event("2025-03-08 12:00", nm=2000, ME=160))
    assert stay("2025-03-16", decided(call, rows_of_log=corrected)).is_cargo_call
    assert stay("2025-03-16", report_of(log=log("ESALG"))).port == "ESALG"


@pytest.mark.parametrize(
    "decision",
    [
        Decision(DecisionKind.CALL, datetime(2025, 3, 8)),
        Decision(DecisionKind.START, datetime(2025, 3, 21), start=datetime(2025, 3, 10)),
        Decision(DecisionKind.END, datetime(2025, 3, 21), end=datetime(2025, 3, 19)),
        Decision(DecisionKind.JOIN, datetime(2025, 3, 24, 6)),
        Decision(DecisionKind.JOIN, datetime(2025, 3, 16, 12)),
    ],
)
def test_a_decision_that_fits_no_stay_is_a_question_and_changes_nothing(decision):
    report = decided(decision)
    assert findings(report, "decision-unused")[0].place == Place("decisions.csv", 2)
    assert "decision-unused" in [question.topic for question in report.questions]
    assert report.mrv == report_of(log=log()).mrv


@pytest.mark.parametrize(
    ("cells", "fault"),
    [({"Reason": ""}, "Reason"), ({"Decision": "port"}, "Port"), ({"Decision": "maybe"}, "Decision")],
)
def test_an_incomplete_decision_is_refused_with_its_place(cells, fault):
    (row,) = rows(Decision(DecisionKind.CALL, datetime(2025, 3, 16, 12)))
    assert faults_of(log=log(), decisions=[row | cells])[0].startswith(f"decisions.csv row 2, {fault}:")
