#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#show: document-style.with(data, data.title)

#text(size: 18pt, data.title)

*#data.verdict.*
#pairs(data.facts)
#set text(size: 8.5pt)
#ruled(
  (auto, 1.3fr, 1fr, 1fr, auto), ("Case", "About", "Expected", "Got", "Outcome"),
  ..data.outcomes.map(one => (one.id, one.about, one.expected, one.got, if one.passed [pass] else [*FAIL*])).flatten(),
)
#v(8mm)
Accepted by #box(width: 60mm, stroke: (bottom: rule)) on #box(width: 35mm, stroke: (bottom: rule))
