// The look that every document shares.
#let accent = rgb("#0b6b63")
#let grey = rgb("#55615f")
#let rule = 0.4pt + rgb("#c3cac8")

#let small(body) = text(size: 8.5pt, fill: grey, body)

// Lets a very long word break, so that it stays in its cell.
// Few texts have one, and a regular expression on them all would add half to a long report's time.
#let breakable(words, after: 24) = {
  if words.split().all(word => word.len() <= after) {
    return words
  }
  // So many characters with no space among them, as in a checksum. A zero-width space goes after each such run.
  let long-run = regex("[^\s]{" + str(after) + "}")
  words.replace(long-run, run => run.text + "\u{200B}")
}

// Labels in grey, each with its value beside it.
#let pairs(items, label-width: auto) = grid(
  columns: (label-width, 1fr),
  column-gutter: 4mm,
  row-gutter: 2.2mm,
  ..items.map(((label, value)) => (text(fill: grey, label), breakable(value))).flatten(),
)

// The line under a table's row: strong under the headings, then faint under every so many rows.
#let line-under(row, rule-every) = {
  if row == 0 {
    0.8pt + accent
  } else if calc.rem(row, rule-every) == 0 {
    rule
  } else {
    none
  }
}

// A table with lines between its rows, whose headings repeat on each page.
#let ruled(columns, headings, align: left, rule-every: 1, ..cells) = table(
  columns: columns,
  align: align,
  inset: (x: 1.6mm, y: 1.7mm),
  stroke: (_, row) => (bottom: line-under(row, rule-every)),
  table.header(..headings.map(words => text(size: 8.5pt, weight: "bold", words))),
  ..cells,
)

// The paper, the type and the footer. `reference` is what the footer calls the document.
#let document-style(data, reference, watermark: none, body) = {
  set document(title: data.title + ", " + reference, author: data.lab)
  set text(font: "Libertinus Serif", size: 10pt, lang: "en", number-width: "tabular")
  set par(leading: 0.55em, spacing: 0.9em)
  show heading: set block(above: 1.35em, below: 0.75em)
  show heading: set text(fill: accent, size: 11pt)
  set page(
    paper: if data.paper == "letter" { "us-letter" } else { "a4" },
    margin: (x: 18mm, top: 16mm, bottom: 22mm),
    background: if watermark != none {
      rotate(-40deg, text(size: 120pt, weight: "bold", fill: luma(235), watermark))
    },
    footer: {
      line(length: 100%, stroke: rule)
      let page-of-pages = context counter(page).display((number, total) => [Page #number of #total], both: true)
      small[#data.lab · #reference #h(1fr) #page-of-pages]
    },
  )
  body
}
