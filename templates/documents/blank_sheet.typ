// The paper bench sheet. Its data comes from soilapp/documents/blank_sheet.py.
#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#show: document-style.with(data, "Keep this sheet: it is the original record")

// The small words in the corner of a box that is filled in by hand.
#let prompt(words) = text(size: 7.5pt, fill: grey, words)

#let column-heading(words) = text(size: 8.5pt, weight: "bold", words)

// The cells of one row: its number, then a blank for each column.
#let blank-row(number) = (small[#number], ..data.columns.map(_ => []))

#text(size: 15pt, fill: accent, data.title)
#table(
  columns: (1fr, 1fr, 1fr, 1fr),
  rows: 12mm,
  stroke: 0.5pt + grey,
  prompt("Project"),
  prompt("Balance"),
  prompt("Oven and temperature"),
  prompt("Cooled on the bench or in a desiccator"),
  prompt("Weighed moist: date, time"),
  prompt("Into the oven: date, time"),
  prompt("Out of the oven: date, time"),
  prompt("Weighed dry: date, time"),
  table.cell(colspan: 4, prompt[Weighed by]),
)
// The rows share out the rest of the page.
#block(
  height: 1fr,
  table(
    columns: (7mm, 30mm, 13mm, 22mm, 22mm, 22mm, 15mm, 1fr),
    rows: (auto, ..range(data.rows).map(_ => 1fr)),
    stroke: 0.5pt + grey,
    align: horizon,
    [],
    ..data.columns.map(column-heading),
    ..range(1, data.rows + 1).map(blank-row).flatten(),
  ),
)
