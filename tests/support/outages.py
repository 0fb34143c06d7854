"""Builders for the records of outages and calibrations."""


def outage(start, end, **cells):
    instrument = {} if cells.keys() & {"Tank", "Source"} else {"Meter": "in"}
    return {"Outage_Start": start, "Outage_End": end, "Cause": "Rotor seized", **instrument, **cells}


def calibration(start, end, **cells):
    instrument = {} if cells.keys() & {"Tank", "Source"} else {"Meter": "in", "Correction_Factor": 1.02}
    return {"Correction_Start": start, "Correction_End": end, "Certificate": "C-17", **instrument, **cells}


def about_fuel(report):
    return [question.topic for question in report.questions if question.finding and question.finding.subject]
