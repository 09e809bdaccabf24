// A report's table of results, with its keys and notes. `documents/table_layout.py` decides what goes where.
#import "parts.typ": *

#let padding = 1.3mm
#let star-width = 1.8mm // kept free beside every figure, so that the digits of a column line up
#let one-line = 5.4mm

// ---- What is said once

#let note-words(note) = [#if note.deviation [*Deviation.*] #breakable(note.text)]

#let detail-words(label, value) = {
  let colon = if not label.ends-with(" at") { ":" }
  [#box(text(fill: grey, label + colon)) #breakable(value.trim(".", at: end)).]
}

#let said-of-all(layout) = block(below: 3.5mm, inset: (left: 3mm, y: 0.8mm), stroke: (left: 1.5pt + accent), {
  let details = layout.shared_details.map(detail => detail-words(..detail))
  (strong[All specimens.], ..details).join([#h(0.5em) ])
  for note in layout.shared_notes {
    block(above: 2.2mm, [#if note.deviation [\*] #note-words(note)])
  }
})

// ---- The rows

// A figure, with its star and its other units.
#let figure-cell(value) = {
  if value == none {
    return none
  }
  let (figure, ..in-other-units) = value.lines
  text(weight: "bold", figure)
  if value.deviates {
    box(width: 0mm, align(left, box(width: star-width)[\*]))
  }
  for line in in-other-units [\ #text(size: 7.5pt, fill: grey, line)]
}

#let in-column(column, body) = {
  let is-a-number = column.kind in ("depth", "figure")
  let inset = (left: padding, right: if is-a-number { padding + star-width } else { padding }, y: 1.65mm)
  block(width: column.width * 1mm, inset: inset, if is-a-number { align(right, body) } else { body })
}

#let row-cell(column, value) = in-column(column, {
  if column.kind == "figure" {
    figure-cell(value)
  } else if column.kind == "fact" {
    text(fill: grey, value)
  } else {
    value
  }
})

#let heading-row(columns) = {
  let cells = columns.map(column => align(bottom, in-column(column, column-heading(column.heading))))
  table.header(table.cell(fill: tint, grid(columns: columns.len(), ..cells)))
}

// The table has one column, and each row is a stack of blocks. Typst lays out equal blocks only once, which it
// cannot do with a table's cells, and most of a long report's cells are like some other. `ending` follows the last row.
#let rows-table(columns, rows, with-headings: true, ending: none) = {
  let lines = ()
  for row in rows {
    if row.new_location {
      lines.push(table.hline(stroke: 0.7pt + grey))
    }
    let cells = stack(dir: ltr, ..columns.zip(row.cells).map(pair => row-cell(..pair)))
    lines.push(if row.one_line { cells } else { block(breakable: false, cells) })
  }
  lines.last() = [#lines.last()#ending]
  let heights = rows.map(row => if row.one_line { one-line } else { auto })
  if with-headings {
    heights.insert(0, auto)
    lines.insert(0, heading-row(columns))
  }
  table(columns: 1fr, rows: heights, inset: 0mm, stroke: (x: none, top: none, bottom: rule), ..lines)
}

// ---- Under the rows

#let key-table(key) = block(above: 4mm, {
  set text(size: 8.5pt)
  let columns = (12mm,) + (1fr,) * (key.headings.len() - 1)
  ruled(columns, key.headings, ..key.rows.flatten().map(words => breakable(words, after: 16)))
})

#let numbered-notes(notes) = {
  if notes.len() > 0 {
    heading(if notes.any(note => note.deviation) [Deviations and notes] else [Notes])
    let cells = notes.map(note => (grid.cell(breakable: false, str(note.number)), note-words(note)))
    grid(columns: (7mm, 1fr), row-gutter: 2.2mm, ..cells.flatten())
  }
}

#let how-to-read(layout) = {
  let sentences = ()
  if layout.has_stars {
    sentences.push("* marks a figure that a deviation bears on.")
  }
  if layout.keys.len() > 0 {
    sentences.push("The letters under Key are explained after the table.")
  }
  sentences.join(" ")
}

// The last rows stay on one page with the approval. Notes and keys come between the two, unless they are long.
#let closing(columns, last-rows, is-whole-table, notes, keys, approval) = layout(room => {
  let rows = context {
    let begins-a-page = is-whole-table or here().page() != locate(<earlier-rows>).page()
    rows-table(columns, last-rows, with-headings: begins-a-page)
  }
  let share-of-page(body) = measure(body, width: room.width).height / room.height
  if share-of-page(notes + keys) < 0.25 {
    kept-together(rows + notes + keys + approval, room)
  } else if share-of-page(notes) < 0.35 {
    kept-together(rows + notes + approval, room)
    keys
  } else {
    kept-together(rows + approval, room)
    notes + keys
  }
})

#let results-table(layout, approval) = {
  let title = [#text(fill: accent, size: 11pt, weight: "bold")[Results] #h(1fr) #small(how-to-read(layout))]
  block(above: 6mm, below: 3mm, sticky: true, title)
  set text(size: 9pt)
  if layout.shared_details.len() + layout.shared_notes.len() > 0 {
    said-of-all(layout)
  }

  let (..whole-grids, last) = layout.grids
  for each in whole-grids {
    block(below: 5mm, rows-table(each.columns, each.rows))
  }
  let earlier-rows = last.rows.slice(0, -layout.rows_kept)
  let last-rows = last.rows.slice(-layout.rows_kept)
  if earlier-rows.len() > 0 {
    block(below: 0mm, rows-table(last.columns, earlier-rows, ending: [#metadata(none) <earlier-rows>]))
  }
  let notes = [#numbered-notes(layout.notes)]
  let keys = [#layout.keys.map(key-table).join()]
  block(above: 0mm, closing(last.columns, last-rows, earlier-rows.len() == 0, notes, keys, approval))
}
