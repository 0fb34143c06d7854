import numpy as np

from mrv.law import current_law
from mrv.law.territory import each_in_eea, in_eea


def test_a_british_port_is_inside_until_the_last_second_of_2020():
    times = np.array(["2020-12-31T23:59:59", "2021-01-01T00:00:00", "2020-02-01"], "datetime64[s]")
    assert each_in_eea(["GBFXT"] * 3, times, current_law()) == [True, False, True]


def test_ports_judged_together_are_judged_as_each_on_its_own_day():
    days, law = np.arange("2016-12-01", "2028-01-01", dtype="datetime64[D]"), current_law()
    for port in ("GBFXT", "GIGIB", "NOOSL", "SJLYR", "YTLON", "USNYC", ""):
        assert each_in_eea([port] * len(days), days, law) == [in_eea(port, day, law) for day in days.tolist()]
