#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#show: document-style.with(data, "Keep this sheet: it is the original record")

#text(size: 15pt, fill: accent, data.title)
#table(
  columns: (1fr,) * 4, rows: 12mm, stroke: 0.5pt + grey,
  ..(
    "Project", "Balance", "Oven and temperature", "Cooled on the bench or in a desiccator",
    "Weighed moist: date, time", "Into the oven: date, time", "Out of the oven: date, time", "Weighed dry: date, time",
  ).map(words => text(size: 7.5pt, fill: grey, words)),
  table.cell(colspan: 4, text(size: 7.5pt, fill: grey)[Weighed by]),
)
#block(height: 1fr, table(
  columns: (7mm, 30mm, 13mm, 22mm, 22mm, 22mm, 15mm, 1fr), rows: (auto, ..(1fr,) * data.rows),
  stroke: 0.5pt + grey, align: horizon,
  [], ..data.columns.map(words => text(size: 8.5pt, weight: "bold", words)),
  ..range(data.rows).map(row => (small[#(row + 1)], ..([],) * data.columns.len())).flatten(),
))
