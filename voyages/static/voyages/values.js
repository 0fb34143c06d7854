// Reading what is typed, as fleet/web/typed.py does. The server has the last word, but it may be days away.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = { large: /^[+-]?[1-9]\d{0,2},\d{3}$/, cargo: /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/ };
const CLOCK = /^([01]?\d|2[0-3]|24(?=\D?00))[:.,h ]?([0-5]\d)$/;
const ANGLE = String.raw`(\d{1,3}(\s*[°º:-]\s*|\s+)[0-5]?\d|\d{2,3}[0-5]\d)([.,]\d+)?\s*['′’]?`;
const SIDES = { latitude: "NS", longitude: "EW" };

const textOf = (input) => input?.value.trim().replace("−", "-") ?? "";

// Null if it is empty, or not surely one number.
export function number(input) {
  const text = textOf(input);
  const isSure = NUMBER.test(text.replace(",", ".")) && !THOUSANDS[input.dataset.reads]?.test(text);
  return isSure ? Number(text.replace(",", ".")) : null;
}

export function utcTime({ date, time, offset }) {
  const clock = textOf(time).match(CLOCK);
  const midnight = Date.parse(`${date.value}T00:00Z`);
  return clock && midnight ? midnight + (clock[1] * 60 + Number(clock[2]) - offset.value) * 60_000 : null;
}

function fault(field) {
  const { needed, unless, reads } = field.dataset;
  const text = textOf(field);
  const isEmpty = field.type === "checkbox" ? !new FormData(field.form).has(field.name) : !text;
  if (isEmpty) return field.form.elements[unless]?.checked ? undefined : needed;
  if (!reads) return undefined;
  if (reads === "time") return CLOCK.test(text) ? undefined : "This is not a time. Write it as 14:30 or 1430.";
  if (reads in SIDES) {
    const sides = SIDES[reads];
    const isPosition = new RegExp(String.raw`^([${sides}]\s*${ANGLE}|${ANGLE}\s*[${sides}])$`, "i").test(text);
    return isPosition ? undefined : `Write degrees, minutes below 60, and ${sides[0]} or ${sides[1]}.`;
  }
  if (THOUSANDS[reads]?.test(text)) {
    const other = reads === "cargo" ? "with at most two decimals" : `as ${text.replace(",", ".")}`;
    return `Is this ${text.replace(/[.,]/, "")}? Write it so, or ${other}.`;
  }
  return number(field) === null ? "This is not a number. Leave out units and thousands marks." : undefined;
}

// What is missing or unreadable, by the field's name.
export function faultsOf(form) {
  const faults = [...form.querySelectorAll("input, select")].map((field) => [field.name, fault(field)]);
  return Object.fromEntries(faults.filter(([, cause]) => cause));
}
