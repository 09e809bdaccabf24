#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#let issue = data.issue
#let issued = issue != none and issue.number != none
#let reference = if issued { "Report " + issue.number } else { "Draft, not issued" }
#show: document-style.with(data, reference, watermark: if not issued { "DRAFT" })

// JSON carries no bytes, so the picture comes inside an SVG.
#let logo(png) = image(format: "svg", height: calc.min(16mm, 50mm * png.height / png.width), bytes(
  "<svg xmlns='http://www.w3.org/2000/svg' width='" + str(png.width) + "' height='" + str(png.height) + "'>"
    + "<image width='100%' height='100%' href='data:image/png;base64," + png.base64 + "'/></svg>",
))

#let masthead = {
  grid(
    columns: (auto, 1fr, auto), align: (left + bottom, left + bottom, right + bottom),
    if data.logo != none { pad(right: 5mm, logo(data.logo)) },
    [#text(size: 15pt, weight: "bold", breakable(data.lab)) \ #small(data.lab_address)],
    [#text(size: 15pt, fill: accent)[Test report] \ #reference],
  )
  v(-1mm)
  line(length: 100%, stroke: 1.2pt + accent)
  block(above: 5mm, below: 5mm, text(size: 18pt, data.title))
  grid(columns: (1.25fr, 1fr), column-gutter: 8mm, pairs(data.job), pairs(data.dates + if issued { (("Issued", issue.date),) }))
  v(2mm)
  for sentence in data.conformity { block(spacing: 2.2mm, sentence) }
  if issue != none and issue.replaces != none {
    block(width: 100%, above: 5mm, inset: 3mm, stroke: 0.8pt + grey)[
      *This report replaces #issue.replaces.report.* Reason: #issue.replaces.reason
      #if issue.replaces.changes.len() == 0 [\ Nothing that it printed has changed.] else { list(..issue.replaces.changes.map(breakable)) }
    ]
  }
}

#let summary(content) = {
  heading[Results]
  set text(size: 9.5pt)
  let count = content.columns.len()
  let figure(value) = if value != none {
    [*#value.lines.first()*#if value.deviates { box(width: 1.8mm, align(left)[\*]) } else { h(1.8mm) }]
    for line in value.lines.slice(1) [\ #text(size: 7.5pt, fill: grey, line)]
  }
  let narrow(words) = breakable(words, after: 10)
  ruled(
    (18mm, 17mm, 17mm, 1fr, ..(17.5mm,) * count, if content.rows.any(row => row.notes.len() > 4) { 17mm } else { 11mm }),
    ("Location", "Depth", "Sample", "Description", ..content.columns.map(array.last), "Notes"),
    align: (left, right, left, left, ..(right,) * count, left),
    rule-every: 2,
    ..content.rows.map(row => (
      table.cell(rowspan: 2, breakable: false, stroke: (bottom: rule), narrow(row.location)),
      row.depth, narrow(row.sample), breakable(row.description),
      ..content.columns.map(((key, _)) => figure(row.values.at(key, default: none))),
      row.notes,
      table.cell(colspan: count + 4, align: left, inset: (top: 0mm), text(size: 8pt, fill: grey, breakable(row.specimen))),
    )).flatten(),
  )
  if content.notes.any(note => note.deviation) { small[\* This result has a deviation from the standard, stated in its notes.] }
  if content.notes.len() > 0 {
    heading[Deviations and notes]
    for note in content.notes {
      block(spacing: 2mm, grid(columns: (7mm, 1fr), [#note.number], [#if note.deviation [*Deviation.*] #note.text]))
    }
  }
}

#let readings(rows) = {
  set text(size: 9pt)
  ruled(
    (auto, auto, auto, 1fr, 1fr), ("Step", "Reading", "When", "Equipment", "By"), align: (left, right, left, left, left),
    ..rows.map(row => {
      let entered = if row.late and row.at != "" { "entered " + row.entered } else { "" }
      let state = if row.withdrawn { "withdrawn" } else if not row.stands { "replaced" } else { "" }
      let remark = (state, row.reason, entered).filter(part => part != "").join("; ")
      (
        [#row.name #if remark != none [\ #box(width: 48mm, small(breakable(remark)))]],
        if row.stands { row.value } else { strike(row.value) },
        row.at, [#row.equipment #small((row.source, row.checked).filter(part => part != "").join(", "))],
        if row.at("corrects", default: false) and not row.withdrawn [#small[corrected by] #row.by] else { row.by },
      )
    }).flatten(),
  )
}

#let sheet(content) = {
  block(width: 100%, above: 5mm, inset: 4mm, radius: 1.5mm, stroke: 0.8pt + accent, breakable: false, {
    text(size: 12pt, weight: "bold", content.title)
    if content.description != "" [ \ #breakable(content.description)]
    block(above: 4mm, grid(
      columns: content.figures.len(), column-gutter: 10mm, row-gutter: 2.5mm, align: bottom,
      ..content.figures.map(((name, _)) => small(name)),
      ..content.figures.enumerate().map(((index, (name, value))) => {
        let marked = value + if name in content.marked { "*" }
        if index == 0 { text(size: 22pt, weight: "bold", marked) } else { text(size: 14pt, marked) }
      }),
    ))
    for deviation in content.deviations { block(above: 2.8mm)[*\* Deviation.* #deviation] }
    for note in content.notes { block(above: 2.8mm, note) }
  })
  block(above: 5mm, breakable: false, grid(
    columns: (1fr, 1fr), column-gutter: 8mm,
    { heading[Specimen]; pairs(content.identity) },
    {
      heading[Working]
      grid(
        columns: (auto, 1fr, auto), column-gutter: 3mm, row-gutter: 2.2mm, align: (left, left, right),
        ..content.working.map(((name, formula, value)) => (name, small(formula), value)).flatten(),
      )
      if content.derived.len() > 0 { heading[Derived]; pairs(content.derived) }
      if content.dryness != "" { block(above: 3mm, small[Drying: #content.dryness.]) }
      for chart in content.charts { image(bytes(chart), format: "svg", width: 100%) }
    },
  ))
  heading[Data sheet]
  readings(content.readings)
}

#masthead
#if data.table != none { summary(data.table) }
#if data.plots.len() > 0 {
  heading[Results against depth]
  block(sticky: true, small[A triangle with \* marks a result that has a deviation.
    #if data.plots_legend != "" [#data.plots_legend]])
  grid(columns: (1fr,) * 3, gutter: 4mm, ..data.plots.map(plot => grid.cell(breakable: false, {
    align(center, strong(breakable(plot.location)))
    v(-2mm)
    image(bytes(plot.chart), format: "svg", width: 100%)
  })))
}
#for content in data.sheets {
  if data.table != none { pagebreak() }
  sheet(content)
}
#if data.typical.len() > 0 {
  block(breakable: false, above: 5mm, {
    heading[Typical water contents of saturated soil, %]
    grid(columns: (1fr, 1fr), ..data.typical.chunks(4).map(pairs))
  })
}

#block(breakable: false, above: 7mm, {
  let check = if issue != none { issue.check }
  let authorised = if issued { issue.authorised_by + ", " + issue.date } else {
    "No one: this draft of " + data.printed_on + " has not been issued."
  }
  grid(
    columns: (1fr, auto), column-gutter: 4mm,
    {
      pairs((("Tested by", if data.tested_by == "" { "not recorded" } else { data.tested_by }), ..data.reviewed, ("Authorised by", authorised)))
      if data.uncertainty != "" { par[#text(fill: grey)[Uncertainty.] #breakable(data.uncertainty)] }
      if issue != none and issue.accreditation != "" { par(issue.accreditation) }
      small[
        #data.small_print.join(" ")
        Made with #data.software.
        #if issued [\ Audit log: #issue.audit]
        #if check != none [\ Is this report current? #check.link]
      ]
    },
    if check != none { image(bytes(check.qr), format: "svg", width: 26mm) },
  )
  align(center, small[— End of report —])
})
