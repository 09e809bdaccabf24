#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#let issue = data.issue
#let reference = if issue == none { "Draft, not issued" } else { "Report " + issue.number }
#show: document-style.with(data, reference, watermark: if issue == none { "DRAFT" })

#let masthead = {
  grid(
    columns: (1fr, auto), column-gutter: 8mm, align: (left + bottom, right + bottom),
    [#text(size: 15pt, weight: "bold", breakable(data.lab)) \ #small(data.lab_address)],
    [#text(size: 15pt, fill: accent)[Test report] \ #reference],
  )
  v(-1mm)
  line(length: 100%, stroke: 1.2pt + accent)
  block(above: 5mm, below: 5mm, text(size: 18pt, data.title))
  grid(columns: (1.25fr, 1fr), column-gutter: 8mm, pairs(data.job), pairs(data.dates))
  block(above: 5mm, data.conformity.join(linebreak()))
}

#let summary(content) = {
  heading[Results]
  set text(size: 9.5pt)
  let count = content.columns.len()
  let figure(value) = if value != none {
    [*#value.lines.first()*#box(width: 1.8mm, align(left, if value.deviates [\*]))]
    for line in value.lines.slice(1) [\ #text(size: 7.5pt, fill: grey, line)]
  }
  ruled(
    (17mm, 15mm, 16mm, 1fr, ..(18.5mm,) * count, 12mm),
    ("Location", "Depth", "Sample", "Description; specimen, selection and condition as received", ..content.columns.map(array.last), "Notes"),
    align: (left, right, left, left, ..(right,) * count, left),
    ..content.rows.map(row => (
      ..(row.location, row.depth, row.sample).map(words => words.replace(regex("[^\s]{9}"), found => found.text + "\u{200B}")),
      table.cell(breakable: false)[#breakable(row.description) #if row.description != "" [\ ] #text(size: 8pt, fill: grey, breakable(row.specimen))],
      ..content.columns.map(((key, _)) => figure(row.values.at(key, default: none))),
      row.notes,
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
        row.at, [#row.equipment #small(row.source)], row.by,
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
      ..content.figures.enumerate().map(((index, (_, value))) => if index == 0 {
        text(size: 22pt, weight: "bold", value + if content.deviations.len() > 0 { "*" })
      } else { text(size: 14pt, value) }),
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
      if content.curve != "" { image(bytes(content.curve), format: "svg", width: 100%) }
    },
  ))
  heading[Data sheet]
  readings(content.readings)
}

#masthead
#if data.table != none { summary(data.table) }
#if data.plots.len() > 0 {
  heading[Results against depth]
  block(sticky: true, small[A triangle with \* marks a result that has a deviation. Hollow marks are dry densities.])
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
  pairs((
    ("Tested by", if data.tested_by == "" { "not recorded" } else { data.tested_by }),
    ("Authorised by", "No one: this draft of " + data.printed_on + " has not been issued."),
  ))
  small[The results relate only to the items tested, as received. The work was done at the laboratory named above. Made with #data.software.]
  align(center, small[— End of report —])
})
