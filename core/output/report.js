// Lays out `results`: the verdict on the first screen, then each analysis, then the inputs.

const pending = [];
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
const words = (name) => capital(name.replaceAll("_", " "));

function addFolded(parent, summary) {
  const details = add(parent, "details");
  add(details, "summary", summary);
  return details;
}

function addTable(parent, { headings, rows }) {
  const table = add(add(parent, "div", "", "table"), "table");
  const head = add(table, "tr");
  for (const heading of headings) add(head, "th", heading);
  for (const row of rows) {
    const line = add(table, "tr");
    for (const cell of row) add(line, "td", cell);
  }
}

function addPlots(parent, plots) {
  const grid = add(parent, "div", "", "plots");
  return plots.map((plot) => {
    const wide = plot.trueToScale && plot.xLabel.startsWith("z ");
    const figure = add(grid, "figure", "", plot.small ? "small" : wide || plots.length === 1 ? "wide" : "");
    add(figure, "figcaption", plot.title);
    return [add(figure, "div", "", "plot"), plot];
  });
}

function addResults(parent, { headlines, plots, whirls, tables, files }) {
  const shownLines = 8;
  const list = add(parent, "ul");
  for (const headline of headlines.slice(0, shownLines)) add(list, "li", headline);
  if (headlines.length > shownLines) {
    const rest = add(addFolded(parent, `${headlines.length - shownLines} more lines`), "ul");
    for (const headline of headlines.slice(shownLines)) add(rest, "li", headline);
  }
  pending.push(...addPlots(parent, plots.filter((plot) => !plot.isDetail)));
  if (whirls.length > 0) addWhirl(parent, whirls);
  const details = plots.filter((plot) => plot.isDetail);
  if (details.length > 0) {
    const folded = addFolded(parent, `${details.length} more plot${details.length > 1 ? "s" : ""}`);
    const holders = addPlots(folded, details);
    folded.addEventListener("toggle", () => ready.then(() => holders.forEach((each) => draw(...each))), { once: true });
  }
  for (const table of tables) addTable(addFolded(parent, `Table: ${table.name}`), table);
  if (files.length === 0) return;
  const links = add(addFolded(parent, "Files, in SI units"), "p", "", "links");
  for (const file of files) add(links, "a", file).href = "./" + file.split("/").map(encodeURIComponent).join("/");
}

function addFindings(parent, findings) {
  for (const [severity, text] of findings) {
    const line = add(parent, "div", "", `finding ${severity}`);
    add(line, "b", capital(severity));
    add(line, "span", capital(text));
  }
}

function addFigures(parent, figures) {
  const table = add(parent, "table", "", "figures");
  const hasLimits = figures.some(([verdict]) => verdict !== "");
  for (const [verdict, label, value, remark] of figures) {
    const row = add(table, "tr", "", verdict);
    if (hasLimits) add(row, "td", { ok: "met", fail: "FAILS", unchecked: "not run" }[verdict] ?? "", "mark");
    add(row, "td", words(label), "label");
    if (value !== "") add(row, "td", value, "value");
    add(row, "td", remark, "quiet").colSpan = value === "" ? 2 : 1;
  }
}

function addFirstScreen(page) {
  const shownFigures = 8;
  const heading = add(page, "header");
  add(heading, "h1", results.title);
  const speed = results.topSpeed === "" ? "" : `Top speed ${results.topSpeed} · `;
  add(heading, "p", `${speed}${results.date} · computed by Whorl ${results.version}`, "quiet");
  const doubtful = results.findings.some(([severity]) => severity === "warning");
  add(page, "p", capital(results.verdict), `verdict ${results.fails ? "danger" : doubtful ? "warning" : "sound"}`);
  addFindings(page, results.findings.filter(([severity]) => severity === "danger"));
  if (results.drawing) addDrawing(page, results);
  const count = Math.max(shownFigures, results.figures.filter(([verdict]) => verdict !== "").length);
  addFigures(page, results.figures.slice(0, count));
  if (results.figures.length > count) addFigures(addFolded(page, "More figures"), results.figures.slice(count));
  if (results.bearings.rows.length === 0) return;
  add(page, "h3", `Bearings, ${results.bearings.name}`);
  addTable(page, results.bearings);
}

function addInputs(section) {
  add(section, "p", "Each value is given in the case, is fitted to a measurement, is Whorl's default, or is inferred from the others.", "quiet");
  const tables = new Map();
  for (const [table, ...rest] of results.inputs) tables.set(table, [...(tables.get(table) ?? []), rest]);
  const list = add(section, "dl", "", "inputs");
  for (const [name, rows] of tables) {
    add(list, "dt", words(name));
    const values = add(list, "dd");
    for (const origin of ["fitted", "given", "inferred", "default"]) {
      const own = rows.filter((row) => row[2] === origin);
      if (own.length === 0) continue;
      const line = add(values, "div", "", origin);
      add(line, "i", origin);
      add(line, "span", own.map(([key, value]) => (key === "" ? value : `${key}: ${value}`)).join(" · "));
    }
  }
  add(section, "p", `To repeat this run with Whorl ${results.version}, save the case file, which the HTML report holds, beside any files that it names, and run:`);
  add(section, "pre", results.command);
  add(addFolded(section, "The case file"), "pre", results.caseText);
}

document.title = results.title;
addFirstScreen(add(document.body, "section", "", "first"));
const contents = add(document.body, "nav", "", "links");
add(contents, "b", "Contents");

function addSection(title) {
  const section = add(document.body, "section");
  section.id = `part-${contents.children.length}`;
  add(section, "h2", title);
  add(contents, "a", title).href = `#${section.id}`;
  return section;
}

const lesser = results.findings.filter(([severity]) => severity !== "danger");
if (lesser.length > 0) {
  const section = addSection("Warnings and notes");
  addFindings(section, lesser);
  if (results.warnings.length > 0) {
    const each = add(addFolded(section, "Each warning as it arose"), "ul");
    for (const warning of results.warnings) add(each, "li", warning);
  }
}
for (const analysis of results.analyses) {
  const section = addSection(words(analysis.name));
  add(section, "p", analysis.purpose, "quiet");
  if (analysis.failure !== "") addFindings(section, [["danger", `it failed: ${analysis.failure}`]]);
  addResults(section, analysis);
}
addResults(addSection("Model"), results.model);
addInputs(addSection("Inputs"));

// Only now do the holders have their final widths.
const ready = loadPlotly();
ready
  .then(() => Promise.all(pending.map((each) => draw(...each))))
  .then(() => (document.body.dataset.plots = pending.length))
  .catch((error) => {
    addFindings(contents.parentNode.firstElementChild, [["warning", "this browser cannot draw the plots; use one from 2023 or later"]]);
    throw error;
  });
