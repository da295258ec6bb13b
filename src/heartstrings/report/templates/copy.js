"use strict";

// Copies a table with its caption, ruled as journals print them. A word processor ignores the
// page's style sheet, so the styles are written into the cells.
function copyTable(button) {
  const figure = button.closest("figure");
  const copy = document.createElement("div");
  const caption = copy.appendChild(document.createElement("p"));
  const table = copy.appendChild(figure.querySelector("table").cloneNode(true));
  caption.innerHTML = figure.querySelector("figcaption").innerHTML;
  table.setAttribute("style", "border-collapse: collapse");
  const rows = [...table.rows];
  for (const [index, row] of rows.entries()) {
    const top = index === 0 ? "border-top: 1pt solid;" : "";
    const bottom = index === 0 || index === rows.length - 1 ? "border-bottom: 1pt solid;" : "";
    for (const cell of row.cells) {
      // The last property keeps Excel from taking a cell for a formula or a date.
      cell.setAttribute("style", `padding: 1pt 5pt; text-align: left; ${top}${bottom} mso-number-format: "\\@"`);
      cell.removeAttribute("class");
    }
  }
  const lines = rows.map((row) => [...row.cells].map((cell) => cell.textContent).join("\t"));
  document.addEventListener("copy", (event) => {
    event.clipboardData.setData("text/html", `<meta charset="utf-8">${copy.innerHTML}`);
    event.clipboardData.setData("text/plain", [caption.textContent, ...lines].join("\n"));
    event.preventDefault();
  }, { once: true });
  // Unlike navigator.clipboard, this works on a page from any server, and keeps the styles.
  button.textContent = document.execCommand("copy") ? "Copied" : "Select the table to copy it";
  button.addEventListener("blur", () => { button.textContent = "Copy table"; }, { once: true });
}

for (const button of document.querySelectorAll("button.copy")) {
  button.addEventListener("click", () => copyTable(button));
}
