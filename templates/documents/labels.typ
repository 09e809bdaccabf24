#let data = json(bytes(sys.inputs.data))
#let stock = data.stock
#let (width, height) = stock.label.map(size => size * 1mm)
#let (edge-x, edge-y) = stock.unprintable.map(size => size * 1mm)
#set document(title: "Labels")
#set page(width: stock.page.at(0) * 1mm, height: stock.page.at(1) * 1mm, margin: 0mm)
#set text(font: "DejaVu Sans Mono")

// One line, shrunk until it fits.
#let fitted(room, size, words, weight: "regular") = context {
  let natural = measure(text(size: size, weight: weight, words)).width
  let shrink = if natural > room { calc.max(room / natural * 0.99, 0.3) } else { 1 }
  box(width: room, clip: true, outset: (y: 1mm), box(width: 400mm, text(size: size * shrink, weight: weight, words)))
}

#let face(cell) = {
  let side = cell.side * 1mm
  let room = width - 2 * edge-x - side - 1.2mm
  let small = calc.min(height / 8.5, 3.4mm)
  let blank = cell.title == ""
  let lines = cell.lines.map(words => if blank {
    box(width: room, height: small * 2, stroke: (bottom: 0.3pt), text(size: small * 0.7, words))
  } else { fitted(room, small, words) })
  let large = small * if cell.lines.len() == 1 { 3 } else { 1.6 }
  let title = if blank { () } else { (fitted(room, large, cell.title, weight: "bold"),) }
  place(left + horizon, dx: edge-x, image(bytes(cell.qr), format: "svg", width: side))
  place(left + horizon, dx: edge-x + side, stack(
    spacing: small * 0.55, ..title, ..lines, fitted(room, small, cell.code, weight: "bold"),
  ))
}

#let outline(cell) = rect(width: 100%, height: 100%, stroke: 0.3pt, align(center + horizon, cell.title))

#for cells in data.pages {
  pagebreak(weak: true)
  for cell in cells {
    place(dx: cell.x * 1mm, dy: cell.y * 1mm, box(
      width: width, height: height, if cell.qr == none { outline(cell) } else { face(cell) },
    ))
  }
}
