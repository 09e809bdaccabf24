// A test report, issued or in draft. `documents/report_content.py` gives the data. The page's order is at the end.
#import "parts.typ": *
#import "results_table.typ": results-table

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
  v(2.5mm)
  for sentence in data.conformity {
    block(spacing: 2.2mm, text(size: 9.5pt, sentence))
  }
  if issue != none and issue.replaces != none {
    replacement-notice(issue.replaces)
  }
}

// ---- The plots against depth

#let plot-cell(plot) = grid.cell(breakable: false, align: bottom, {
  pad(left: 20%, right: 8%, align(center, strong(breakable(plot.location, after: 14))))
  v(-2mm)
  image(bytes(plot.chart), format: "svg", width: 100%)
})

// Many plots begin a page, so that they are seen together.
#let depth-plots(plots, legend, on-its-side) = {
  let across = if plots.len() > 3 { 4 } else { 3 }
  if on-its-side {
    across += 2
  }
  if plots.len() > 8 {
    pagebreak()
  }
  heading[Results against depth]
  if legend != "" {
    block(sticky: true, below: 4mm, small(legend))
  }
  let columns = (100% / across,) * calc.min(across, plots.len())
  align(center, grid(columns: columns, inset: (x: 1mm), row-gutter: 4mm, ..plots.map(plot-cell)))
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

#let starred(name, value, starred-names) = if name in starred-names { value + "*" } else { value }

// The main figures side by side, each under its name. The first is the largest.
#let headline-figures(figures, starred-names) = {
  let names = ()
  let values = ()
  for (index, (name, value)) in figures.enumerate() {
    let shown = starred(name, value, starred-names)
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
    pairs(content.derived.map(((name, value)) => (name, starred(name, value, content.marked))))
  }
  if content.dryness != "" {
    block(above: 3mm, small[Drying: #content.dryness.])
  }
  for chart in content.charts {
    image(bytes(chart), format: "svg", width: 100%)
  }
}

#let specimen-and-working(content) = block(
  above: 5mm,
  breakable: false,
  grid(columns: (1fr, 1fr), column-gutter: 8mm, specimen-column(content), working-column(content)),
)

#let data-sheet(content) = {
  heading[Data sheet]
  readings(content.readings)
}

#let sheet(content) = {
  result-box(content)
  specimen-and-working(content)
  data-sheet(content)
}

// ---- The end of the report

#let typical-values(values) = block(breakable: false, above: 5mm, {
  heading[Typical water contents of saturated soil, %]
  grid(columns: (1fr, 1fr), ..values.chunks(4).map(pairs))
})

// The link, and its QR code, by which anyone can ask whether the report is current.
#let check = if issue != none { issue.check }

// Who tested, reviewed and authorised, side by side.
#let signatures = {
  let tested-by = if data.tested_by == "" { "not recorded" } else { data.tested_by }
  let authorised-by = if issued {
    issue.authorised_by + ", " + issue.date
  } else {
    "No one: this draft of " + data.printed_on + " has not been issued."
  }
  let people = (("Tested by", tested-by), ..data.reviewed, ("Authorised by", authorised-by))
  grid(
    columns: (1fr,) * people.len(),
    column-gutter: 5mm,
    ..people.map(((role, names)) => [#small(role) \ #breakable(names)]),
  )
}

#let small-print = {
  set text(size: 9pt)
  if data.uncertainty != "" {
    par[#text(fill: grey)[Uncertainty.] #breakable(data.uncertainty)]
  }
  if issue != none and issue.accreditation != "" {
    par(breakable(issue.accreditation))
  }
  set text(size: 8pt, fill: grey)
  par[
    #data.small_print.join(" ")
    Made with #data.software.
    #if issued [\ Audit log: #issue.audit]
    #if check != none [\ Is this report current? #check.link]
  ]
}

#let approval = block(width: 100%, above: 6mm, inset: (top: 3mm), stroke: (top: 0.8pt + accent), grid(
  columns: (1fr, auto),
  signatures + small-print,
  if check != none { pad(left: 4mm, image(bytes(check.qr), format: "svg", width: 26mm)) },
))

// It hangs below the last line, and takes no room there, so that it never begins a page.
#let end-mark = place(center, dy: 2.5mm, small[— End of report —])

// ---- The report, in order

// The approval ends a report that fits one page. In a longer one it stays with the working, before the data sheet.
#let report-of-one(content) = layout(room => {
  let on-one-page = masthead + sheet(content) + approval
  if measure(on-one-page, width: room.width).height < room.height {
    on-one-page
  } else {
    masthead
    result-box(content)
    kept-together(specimen-and-working(content) + approval, room)
    data-sheet(content)
  }
})

#let on-its-side = data.table != none and data.table.on_its_side
#set page(flipped: on-its-side)
#if data.table == none {
  data.sheets.map(report-of-one).join()
} else {
  masthead
  results-table(data.table, approval)
}
#if data.plots.len() > 0 {
  depth-plots(data.plots, data.plots_legend, on-its-side)
}

#let appendices = {
  if data.table != none {
    data.sheets.map(sheet).join(colbreak())
  }
  if data.typical.len() > 0 {
    typical-values(data.typical)
  }
  end-mark
}
#if data.table != none and data.sheets.len() > 0 {
  page(flipped: false, appendices)
} else {
  appendices
}
