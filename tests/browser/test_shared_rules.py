"""The scripts' side of the examples that tests/voyages/test_shared_rules.py runs in Python."""

from django.templatetags.static import static

from tests.support.board import BOARD, NOON, STEADY, manned_ship
from tests.support.shared_rules import EXAMPLES

RUN_EXAMPLES = """async ([folder, examples, noon]) => {
  const { faultsOf, number, utcTime } = await import(`${folder}values.js`);
  const { shown, spoken } = await import(`${folder}figures.js`);
  const { offlineCautions } = await import(`${folder}cautions.js`);
  const { factsOf, history } = await import(`${folder}history.js`);
  const form = document.getElementById("entry");
  const past = history(JSON.parse(document.getElementById("state").textContent), []);

  function fill(values) {
    form.reset();
    for (const [name, value] of Object.entries(values)) form.elements[name].value = value;
  }
  return {
    numbers: examples.numbers.map(({ kind, text }) => number({ value: text, dataset: { reads: kind } })),
    times: examples.times.map(({ date, text, offset_min }) => {
      fill({ date, time: text, offset: offset_min });
      const time = utcTime(form.elements);
      return time && new Date(time).toISOString().slice(0, 16);
    }),
    positions: examples.positions.map(({ axis, text }) => {
      fill({ [axis]: text });
      return !(axis in faultsOf(form));
    }),
    figures: examples.figures.map(({ value, decimals }) => shown(value, decimals, "").trim()),
    moments: examples.moments.map(({ utc }) => spoken(`${utc}Z`)),
    cautions: examples.cautions.map(({ date, values }) => {
      fill({ ...noon, ...values, date, time: "12:00" });
      const severities = offlineCautions(form, factsOf(form, past.batches), past).map(([severity]) => severity);
      return [...new Set(severities)].join() || null;
    }),
  };
}"""


def test_the_scripts_give_the_same_answers_as_the_server(browse):
    manned_ship(log=STEADY)
    page = browse("officer")
    page.goto(f"{BOARD}noon/")
    page.locator("#entry[data-is-ready]").wait_for()
    answers = page.evaluate(RUN_EXAMPLES, [static("voyages/"), EXAMPLES, NOON])
    assert answers == {
        "numbers": [example["value"] for example in EXAMPLES["numbers"]],
        "times": [example["utc"] for example in EXAMPLES["times"]],
        "positions": [example["cells"] is not None for example in EXAMPLES["positions"]],
        "figures": [example["shown"] for example in EXAMPLES["figures"]],
        "moments": [example["shown"] for example in EXAMPLES["moments"]],
        "cautions": [example["severity"] for example in EXAMPLES["cautions"]],
    }
