// The look that every document shares.
#let accent = rgb("#0b6b63")
#let grey = rgb("#55615f")
#let tint = rgb("#eaf2f0")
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

// The body on one page, unless it is too tall for any. `room` is the size that `layout` gives.
#let kept-together(body, room, above: auto) = {
  let too-tall = measure(body, width: room.width).height > room.height * 0.9
  block(width: 100%, above: above, breakable: too-tall, body)
}

#let column-heading(words) = text(size: 7.5pt, weight: "bold", words)

// A table with lines between its rows, whose headings repeat on each page.
#let ruled(columns, headings, align: left, ..cells) = table(
  columns: columns,
  align: align,
  inset: (x: 1.3mm, y: 1.6mm),
  fill: (_, row) => if row == 0 { tint },
  stroke: (x: none, top: none, bottom: rule),
  table.header(..headings.map(column-heading)),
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
    margin: (x: 15mm, top: 14mm, bottom: 21mm),
    background: if watermark != none {
      rotate(-40deg, text(size: 120pt, weight: "bold", fill: luma(235), watermark))
    },
    footer: {
      line(length: 100%, stroke: rule)
      let page-of-pages = context counter(page).display((number, total) => [Page #number of #total], both: true)
      v(-1mm)
      grid(columns: (1fr, auto), gutter: 6mm, small[#breakable(data.lab) · #reference], small(page-of-pages))
    },
  )
  body
}
