// What every page has. Each of them also works without it.

import { searchPorts } from "./ports.js";
import { followJob } from "./progress.js";

const root = document.documentElement;
const night = document.getElementById("theme");
night.ariaPressed = root.dataset.theme === "dark";
night.addEventListener("click", () => {
  root.dataset.theme = root.dataset.theme === "dark" ? "light" : "dark";
  night.ariaPressed = root.dataset.theme === "dark";
  localStorage.setItem("theme", root.dataset.theme);
});

document.querySelectorAll("[data-job]").forEach(followJob);
document.querySelectorAll("[data-port]").forEach(searchPorts);

// The timeline's bars are too small to be links of their own; the table below it has the same ones.
document.addEventListener("click", (event) => {
  const bar = event.target.closest("[data-href]");
  if (bar) location.assign(bar.dataset.href);
});

const firstInvalidField = document.querySelector("form:not([data-unsent]) [aria-invalid=true]");
(firstInvalidField ?? document.querySelector("#form-errors:not([hidden])"))?.focus();
