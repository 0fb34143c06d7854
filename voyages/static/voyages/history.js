// What came before a form: the server's last records, and the reports on this device that the page does not know.

import { number, utcTime } from "./values.js";

const HOUR_MS = 3_600_000;

// What a form says, in the terms that later forms need while it still waits.
export function factsOf(form, batches) {
  const fields = form.elements;
  const facts = { time: utcTime(fields), offset: Number(fields.offset.value), consumption: {}, stock: {}, choices: {} };
  for (const input of form.querySelectorAll("[data-role]")) {
    const named = fields[input.dataset.namedIn]?.value;
    const fuel = input.dataset.fuel || (batches[named] ?? named);
    const sums = facts[input.dataset.role];
    if (fuel && number(input) !== null) sums[fuel] = (sums[fuel] ?? 0) + number(input);
  }
  for (const select of form.querySelectorAll("[data-as-before]")) facts.choices[select.name] = select.value;
  if (number(fields.Mass) !== null) {
    const tonnes = number(fields.Mass) * (fields.direction.value === "out" ? -1 : 1);
    facts.delivery = { number: fields.BDN_Number.value.trim(), fuel: fields.Fuel_Type.value, tonnes };
  }
  return facts;
}

// The log's last report before this one, if any, and the hours since then: all, and those not at anchor.
export function sinceLast(fields, facts, past) {
  const previous = past.events.findLast((event) => event.time < facts.time);
  const hours = (facts.time - previous?.time) / HOUR_MS;
  return { previous, hours, underWay: hours - (number(fields.Time_Elapsed_Anchoring) ?? 0) };
}

export function stockAfter(previous, past, facts) {
  const stock = { ...previous?.stock };
  for (const { fuel, time, tonnes } of past.deliveries) {
    if (fuel in stock && time > previous.time && time <= facts.time) stock[fuel] += tonnes;
  }
  for (const [fuel, tonnes] of Object.entries(facts.consumption)) if (fuel in stock) stock[fuel] -= tonnes;
  // Where instruments measure a fuel, the log does not know what was burnt.
  for (const fuel of past.measured) delete stock[fuel];
  return stock;
}

export function history(state, reports) {
  const timed = (row) => ({ ...row, time: Date.parse(row.time) });
  const lastRead = Object.entries(state.last_read).map(([table, time]) => [table, Date.parse(time) || 0]);
  const past = {
    ...structuredClone(state),
    events: state.events.map(timed),
    deliveries: state.deliveries.map(timed),
    lastRead: Object.fromEntries(lastRead),
    choices: {},
  };
  const unknown = reports
    .filter((report) => report.facts.time && (report.state !== "sent" || report.sent > state.made))
    .sort((one, other) => one.facts.time - other.facts.time);
  past.isAhead = unknown.some((report) => report.state !== "sent");
  for (const { time, delivery } of unknown.map((report) => report.facts).filter((facts) => facts.delivery)) {
    const isSame = (note) => note.time === time && note.fuel === delivery.fuel && note.tonnes === delivery.tonnes;
    if (!state.deliveries.map(timed).some(isSame)) past.deliveries.push({ time, ...delivery });
    if (delivery.tonnes > 0) past.batches[delivery.number] ??= delivery.fuel;
  }
  for (const { facts, table } of unknown) {
    const last = past.events.at(-1);
    if (facts.time <= ((table === "log" ? last?.time : past.lastRead[table]) ?? 0)) continue;
    past.choices[table] = { ...past.choices[table], ...facts.choices };
    if (table in past.lastRead) past.lastRead[table] = facts.time;
    if (table === "log") {
      past.events.push({ time: facts.time, stock: { ...stockAfter(last, past, facts), ...facts.stock } });
      past.offset = facts.offset;
    }
  }
  return past;
}
