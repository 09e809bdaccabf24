// Pages of labels. soilapp/documents/labels.py gives each its place, with all lengths in millimetres.
#let data = json(bytes(sys.inputs.data))
#let stock = data.stock
#let (width, height) = stock.label.map(size => size * 1mm)
#let (edge-x, edge-y) = stock.unprintable.map(size => size * 1mm)
#let (page-width, page-height) = stock.page.map(size => size * 1mm)
#set document(title: "Labels")
#set page(width: page-width, height: page-height, margin: 0mm)
#set text(font: "DejaVu Sans Mono")

// One line, shrunk until it fits.
#let fitted(room, size, words, weight: "regular") = context {
  let natural = measure(text(size: size, weight: weight, words)).width
  let shrink = if natural > room { calc.max(room / natural * 0.99, 0.3) } else { 1 }
  // The inner box is wider than any label, so that the line never wraps.
  let unwrapped = box(width: 400mm, text(size: size * shrink, weight: weight, words))
  box(width: room, clip: true, outset: (y: 1mm), unwrapped)
}

// As `fitted`, but words that would be less than half their size take two lines instead, so that none is cut off.
#let fitted-in-two(room, size, words) = context {
  if measure(text(size: size, weight: "bold", words)).width <= 2 * room {
    return fitted(room, size, words, weight: "bold")
  }
  let letters = words.clusters()
  let middle = calc.ceil(letters.len() / 2)
  let halves = (letters.slice(0, middle), letters.slice(middle))
  stack(spacing: size * 0.15, ..halves.map(half => fitted(room, size / 2, half.join(), weight: "bold")))
}

// A line to write on, with its prompt in small letters.
#let write-in(room, size, words) = box(
  width: room,
  height: size * 2,
  stroke: (bottom: 0.3pt),
  text(size: size * 0.7, words),
)

// One label: its QR code on the left, and its words on the right. A label with no title is filled in by hand.
#let face(cell) = {
  let side = cell.side * 1mm
  let room = width - 2 * edge-x - side - 1.2mm
  let small = calc.min(height / 8.5, 3.4mm)
  let large = if cell.lines.len() == 1 { small * 3 } else { small * 1.6 }
  if cell.subtitle != "" {
    // A bag is picked out by its location and depth, so the rest gives way to them.
    let free = height - 2 * calc.max(edge-y, 1.5mm)
    small = calc.min(small, free / 9.5)
    large = calc.min(free / 4.2, 7.5mm)
  }

  let lines = ()
  if cell.title == "" {
    for words in cell.lines {
      lines.push(write-in(room, small, words))
    }
  } else {
    lines.push(fitted-in-two(room, large, cell.title))
    if cell.subtitle != "" {
      lines.push(fitted(room, large, cell.subtitle, weight: "bold"))
    }
    for words in cell.lines {
      lines.push(fitted(room, small, words))
    }
  }
  lines.push(fitted(room, small, cell.code, weight: "bold"))

  place(left + horizon, dx: edge-x, image(bytes(cell.qr), format: "svg", width: side))
  place(left + horizon, dx: edge-x + side, stack(spacing: small * 0.55, ..lines))
}

// A numbered box in place of a label, for the alignment page.
#let outline(cell) = rect(width: 100%, height: 100%, stroke: 0.3pt, align(center + horizon, cell.title))

#for cells in data.pages {
  pagebreak(weak: true)
  for cell in cells {
    let body = if cell.qr == none { outline(cell) } else { face(cell) }
    place(dx: cell.x * 1mm, dy: cell.y * 1mm, box(width: width, height: height, body))
  }
}
