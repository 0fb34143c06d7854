// Gives Swagger UI's controls the names, and its scrolling boxes the focus, that it leaves out.
"use strict";

const parameterName = (control) => control.closest("[data-param-name], [data-property-name]")?.dataset;
const CORRECTIONS = [
  ["button.close-modal", "aria-label", () => "Close"],
  ["textarea.body-param__text", "aria-label", () => "Request body"],
  ["select.examples-select-element", "aria-label", () => "Example"],
  [
    ".parameters-col_description :is(select, input)",
    "aria-label",
    (control) => parameterName(control)?.paramName ?? parameterName(control)?.propertyName ?? "Value",
  ],
  ["pre.microlight", "tabindex", () => "0"],
  [".auth-container input[name=username]", "autocomplete", () => "username"],
];

new MutationObserver(() => {
  for (const [selector, attribute, valueOf] of CORRECTIONS) {
    for (const element of document.querySelectorAll(`${selector}:not([${attribute}])`)) {
      element.setAttribute(attribute, valueOf(element));
    }
  }
}).observe(document.getElementById("swagger-ui"), { childList: true, subtree: true });
