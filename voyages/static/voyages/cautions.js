// The simple checks, which need no link. Their limits come with the page, from the ship's own model and thresholds.

import { sinceLast, stockAfter } from "./history.js";
import { number } from "./values.js";

const STEADY_H = 6;

// Returns one consumer's fuel in tonnes, and as the same energy in gas oil. Returns null if nothing is typed.
function burnt(form, user, past) {
  const typed = [...form.querySelectorAll(`[data-role=consumption][data-user=${user}]`)].filter(
    (input) => number(input) !== null,
  );
  const fuelOf = (input) => input.dataset.fuel || past.batches[form.elements[input.dataset.namedIn]?.value];
  const sum = (weight) => typed.reduce((total, input) => total + number(input) * weight(input), 0);
  return typed.length ? { tonnes: sum(() => 1), oil: sum((input) => past.limits.worth[fuelOf(input)] ?? 1) } : null;
}

function* passage(form, hours, underWay, past) {
  const { limits } = past;
  const distance = number(form.elements.Distance);
  if (limits.longest_interval_h && hours > limits.longest_interval_h) {
    yield ["warning", `The last report was ${hours.toFixed(0)} h earlier. Check the date, or add the missing report.`];
  }
  if (distance > limits.top_speed_kn * hours + 1) {
    yield ["error", `${(distance / hours).toFixed(1)} kn is more than this ship can make. Check the distance.`];
    return;
  }
  const main = burnt(form, "ME", past);
  const speed = distance / underWay;
  const slower = limits.main_engine?.findLast(([knots]) => knots <= speed);
  const faster = limits.main_engine?.find(([knots]) => knots >= speed);
  if (main && slower && faster && underWay >= STEADY_H) {
    const [low, high] = [slower[1] * underWay - limits.least_fuel_t, faster[2] * underWay + limits.least_fuel_t];
    if (main.oil < low || main.oil > high) {
      const how = `${main.oil < low ? "little" : "much"} for ${speed.toFixed(1)} kn`;
      yield ["warning", `${main.tonnes.toFixed(1)} t for the main engine is very ${how}. Check it, and the distance.`];
    }
  }
  const generators = burnt(form, "AE", past);
  if (generators?.oil > limits.generators_t_h * Math.max(hours, 24) + limits.least_fuel_t) {
    yield ["warning", `${generators.tonnes.toFixed(1)} t is far more than the generators usually burn. Check it.`];
  }
}

function* stock(previous, facts, past) {
  const { least_fuel_t, stock_error, log_error } = past.limits;
  for (const [fuel, tonnes] of Object.entries(stockAfter(previous, past, facts))) {
    // What was burnt since the last stocktake is not known here, so the log's error is taken on the whole stock.
    const slack = least_fuel_t + (stock_error + log_error) * Math.max(previous.stock[fuel], facts.stock[fuel] ?? 0);
    if (Math.abs(facts.stock[fuel] - tonnes) > slack) {
      yield ["warning", `By the records, ${tonnes.toFixed(1)} t of ${fuel} is left. Check your measurement.`];
    } else if (tonnes < -slack && !(fuel in facts.stock) && facts.consumption[fuel]) {
      yield ["warning", `This is more ${fuel} than is on board. Check the fuel, and the delivery notes.`];
    }
  }
}

// Pairs of a severity and a message, as the server gives them.
export function offlineCautions(form, facts, past) {
  const { previous, hours, underWay } = sinceLast(form.elements, facts, past);
  if (form.dataset.table !== "log" || !previous) return [];
  return [...passage(form, hours, underWay, past), ...stock(previous, facts, past)];
}
