const sections = [...document.querySelectorAll("section")];

// Marks a Python line on both sides, and brings it into view on the side that `row` is not on.
function choose(row) {
  const section = row.closest("section");
  section.querySelectorAll(".chosen").forEach((old) => old.classList.remove("chosen"));
  const rows = [...section.querySelectorAll(`[data-line="${row.dataset.line}"]`)];
  rows.forEach((each) => each.classList.add("chosen"));
  rows.find((each) => each.parentNode !== row.parentNode)?.scrollIntoView({ block: "center" });
  row.scrollIntoView({ block: "nearest" });
}

for (const list of document.querySelectorAll("ol")) {
  list.addEventListener("click", (event) => {
    const row = event.target.closest("[data-line]");
    if (row) choose(row);
  });
}

for (const list of document.querySelectorAll(".python")) {
  list.addEventListener("keydown", (event) => {
    const way = { ArrowDown: "nextElementSibling", ArrowUp: "previousElementSibling" }[event.key];
    const chosen = list.querySelector(".chosen");
    const row = way && (chosen ? chosen[way] : list.firstElementChild);
    if (!row) return;
    event.preventDefault();
    choose(row);
  });
}

const modules = document.querySelector("select");
const show = () => sections.forEach((section, index) => (section.hidden = index !== modules.selectedIndex));
modules.addEventListener("change", show);
// A browser restores the choice when the page is loaded again.
addEventListener("pageshow", show);
