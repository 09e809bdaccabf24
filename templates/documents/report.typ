// A test report, issued or in draft. `documents/report_content.py` gives the data. The page's order is at the end.
#import "parts.typ": *

#let data = json(bytes(sys.inputs.data))
#let issue = data.issue // none for a draft; a preview has one with no number
#let issued = issue != none and issue.number != none
#let reference = if issued { "Report " + issue.number } else { "Draft, not issued" }
#show: document-style.with(data, reference, watermark: if not issued { "DRAFT" })

// Joins those of the texts that are not empty. It gives none if they all are.
#let join-given(texts, separator) = texts.filter(words => words != "").join(separator)

// ---- The top of the first page

// JSON carries no bytes, so the picture comes inside an SVG.
#let logo(png) = {
  let size = "width='" + str(png.width) + "' height='" + str(png.height) + "'"
  let picture = "<image width='100%' height='100%' href='data:image/png;base64," + png.base64 + "'/>"
  let svg = "<svg xmlns='http://www.w3.org/2000/svg' " + size + ">" + picture + "</svg>"
  let height-at-full-width = 50mm * png.height / png.width
  image(bytes(svg), format: "svg", height: calc.min(16mm, height-at-full-width))
}

// What an amendment replaces, why, and what has changed.
#let replacement-notice(replaces) = block(width: 100%, above: 5mm, inset: 3mm, stroke: 0.8pt + grey)[
  *This report replaces #replaces.report.* Reason: #replaces.reason
  #if replaces.changes.len() == 0 [\ Nothing that it printed has changed.] else {
    list(..replaces.changes.map(breakable))
  }
]

#let masthead = {
  grid(
    columns: (auto, 1fr, auto),
    align: (left + bottom, left + bottom, right + bottom),
    if data.logo != none { pad(right: 5mm, logo(data.logo)) },
    [#text(size: 15pt, weight: "bold", breakable(data.lab)) \ #small(data.lab_address)],
    [#text(size: 15pt, fill: accent)[Test report] \ #reference],
  )
  v(-1mm)
  line(length: 100%, stroke: 1.2pt + accent)
  block(above: 5mm, below: 5mm, text(size: 18pt, data.title))

  let dates = data.dates
  if issued {
    dates.push(("Issued", issue.date))
  }
  grid(columns: (1.25fr, 1fr), column-gutter: 8mm, pairs(data.job), pairs(dates))
  v(2mm)
  for sentence in data.conformity {
    block(spacing: 2.2mm, sentence)
  }
  if issue != none and issue.replaces != none {
    replacement-notice(issue.replaces)
  }
}

// ---- The table of results

// A figure, with its other units under it. Room is kept for a star, so that the digits of a column line up.
#let figure-cell(value) = {
  if value == none {
    return none
  }
  let star = if value.deviates { box(width: 1.8mm, align(left)[\*]) } else { h(1.8mm) }
  [*#value.lines.first()*#star]
  for line in value.lines.slice(1) [\ #text(size: 7.5pt, fill: grey, line)]
}

#let in-narrow-column(words) = breakable(words, after: 10)

// A result takes two rows of the table: its figures, and then a line about its specimen.
#let result-cells(row, quantities) = {
  let specimen = text(size: 8pt, fill: grey, breakable(row.specimen))
  let columns-after-location = quantities.len() + 4
  (
    table.cell(rowspan: 2, breakable: false, stroke: (bottom: rule), in-narrow-column(row.location)),
    row.depth,
    in-narrow-column(row.sample),
    breakable(row.description),
    ..quantities.map(key => figure-cell(row.values.at(key, default: none))),
    row.notes,
    table.cell(colspan: columns-after-location, align: left, inset: (top: 0mm), specimen),
  )
}

// The numbered notes that the table's last column refers to.
#let numbered-notes(notes) = {
  if notes.any(note => note.deviation) {
    small[\* This result has a deviation from the standard, stated in its notes.]
  }
  if notes.len() > 0 {
    heading[Deviations and notes]
  }
  for note in notes {
    let words = [#if note.deviation [*Deviation.*] #note.text]
    block(spacing: 2mm, grid(columns: (7mm, 1fr), [#note.number], words))
  }
}

#let table-of(rows, columns) = {
  let quantities = columns.map(((key, _)) => key)
  let headings = columns.map(((_, words)) => words)
  let notes-width = if rows.any(row => row.notes.len() > 4) { 17mm } else { 11mm }
  ruled(
    (18mm, 17mm, 17mm, 1fr, ..quantities.map(_ => 17.5mm), notes-width),
    ("Location", "Depth", "Sample", "Description", ..headings, "Notes"),
    align: (left, right, left, left, ..quantities.map(_ => right), left),
    rule-every: 2,
    ..rows.map(row => result-cells(row, quantities)).flatten(),
  )
}

// A row is in each table that has a column for it. One with no figure at all is in the first.
#let results-table(content) = {
  heading[Results]
  set text(size: 9.5pt)
  for (index, columns) in content.column_sets.enumerate() {
    let has-a-figure(row) = columns.any(((key, _)) => key in row.values)
    table-of(content.rows.filter(row => has-a-figure(row) or (index == 0 and row.values.len() == 0)), columns)
  }
  numbered-notes(content.notes)
}

// ---- The plots against depth

#let plot-cell(plot) = grid.cell(breakable: false, {
  align(center, strong(breakable(plot.location)))
  v(-2mm)
  image(bytes(plot.chart), format: "svg", width: 100%)
})

#let depth-plots(plots, legend) = {
  heading[Results against depth]
  block(sticky: true, small[A triangle with \* marks a result that has a deviation.
    #if legend != "" [#legend]])
  grid(columns: (1fr, 1fr, 1fr), gutter: 4mm, ..plots.map(plot-cell))
}

// ---- One test's own sheet

// Whether a reading no longer stands, why it was changed, and when it was entered if that was late.
#let remark-on(row) = {
  let state = ""
  if row.withdrawn {
    state = "withdrawn"
  } else if not row.stands {
    state = "replaced"
  }
  let entered = if row.late and row.at != "" { "entered " + row.entered } else { "" }
  join-given((state, row.reason, entered), "; ")
}

#let reading-cells(row) = {
  let remark = remark-on(row)
  let is-a-correction = row.at("corrects", default: false) and not row.withdrawn
  (
    [#row.name #if remark != none [\ #box(width: 48mm, small(breakable(remark)))]],
    if row.stands { row.value } else { strike(row.value) },
    row.at,
    [#row.equipment #small(join-given((row.source, row.checked), ", "))],
    if is-a-correction [#small[corrected by] #row.by] else { row.by },
  )
}

#let readings(rows) = {
  set text(size: 9pt)
  ruled(
    (auto, auto, auto, 1fr, 1fr),
    ("Step", "Reading", "When", "Equipment", "By"),
    align: (left, right, left, left, left),
    ..rows.map(reading-cells).flatten(),
  )
}

// The main figures side by side, each under its name. The first is the largest.
#let headline-figures(figures, starred-names) = {
  let names = ()
  let values = ()
  for (index, (name, value)) in figures.enumerate() {
    let shown = if name in starred-names { value + "*" } else { value }
    names.push(small(name))
    values.push(if index == 0 { text(size: 22pt, weight: "bold", shown) } else { text(size: 14pt, shown) })
  }
  grid(columns: calc.max(1, figures.len()), column-gutter: 10mm, row-gutter: 2.5mm, align: bottom, ..names, ..values)
}

// The box at the top of a sheet: the result, and whatever qualifies it.
#let result-box(content) = {
  block(width: 100%, above: 5mm, inset: 4mm, radius: 1.5mm, stroke: 0.8pt + accent, breakable: false, {
    text(size: 12pt, weight: "bold", content.title)
    if content.description != "" [ \ #breakable(content.description)]
    block(above: 4mm, headline-figures(content.figures, content.marked))
    for deviation in content.deviations {
      block(above: 2.8mm)[*\* Deviation.* #deviation]
    }
    for note in content.notes {
      block(above: 2.8mm, note)
    }
  })
}

#let specimen-column(content) = {
  heading[Specimen]
  pairs(content.identity)
}

#let working-column(content) = {
  heading[Working]
  grid(
    columns: (auto, 1fr, auto),
    column-gutter: 3mm,
    row-gutter: 2.2mm,
    align: (left, left, right),
    ..content.working.map(((name, formula, value)) => (name, small(formula), value)).flatten(),
  )
  if content.derived.len() > 0 {
    heading[Derived]
    pairs(content.derived)
  }
  if content.dryness != "" {
    block(above: 3mm, small[Drying: #content.dryness.])
  }
  for chart in content.charts {
    image(bytes(chart), format: "svg", width: 100%)
  }
}

#let sheet(content) = {
  result-box(content)
  block(
    above: 5mm,
    breakable: false,
    grid(columns: (1fr, 1fr), column-gutter: 8mm, specimen-column(content), working-column(content)),
  )
  heading[Data sheet]
  readings(content.readings)
}

// ---- The end of the report

#let typical-values(values) = block(breakable: false, above: 5mm, {
  heading[Typical water contents of saturated soil, %]
  grid(columns: (1fr, 1fr), ..values.chunks(4).map(pairs))
})

// The link, and its QR code, by which anyone can ask whether the report is current.
#let check = if issue != none { issue.check }

// Who tested, reviewed and authorised, and the small print.
#let signatures = {
  let tested-by = if data.tested_by == "" { "not recorded" } else { data.tested_by }
  let authorised-by = if issued {
    issue.authorised_by + ", " + issue.date
  } else {
    "No one: this draft of " + data.printed_on + " has not been issued."
  }
  pairs((("Tested by", tested-by), ..data.reviewed, ("Authorised by", authorised-by)))
  if data.uncertainty != "" {
    par[#text(fill: grey)[Uncertainty.] #breakable(data.uncertainty)]
  }
  if issue != none and issue.accreditation != "" {
    par(issue.accreditation)
  }
  small[
    #data.small_print.join(" ")
    Made with #data.software.
    #if issued [\ Audit log: #issue.audit]
    #if check != none [\ Is this report current? #check.link]
  ]
}

#let closing = block(breakable: false, above: 7mm, {
  grid(
    columns: (1fr, auto),
    column-gutter: 4mm,
    signatures,
    if check != none { image(bytes(check.qr), format: "svg", width: 26mm) },
  )
  align(center, small[— End of report —])
})

// ---- The report, in order

#masthead
#if data.table != none {
  results-table(data.table)
}
#if data.plots.len() > 0 {
  depth-plots(data.plots, data.plots_legend)
}
#for content in data.sheets {
  if data.table != none {
    pagebreak()
  }
  sheet(content)
}
#if data.typical.len() > 0 {
  typical-values(data.typical)
}

#closing
