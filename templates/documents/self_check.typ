// The record of a self-check. Its data comes from soilapp/documents/self_check.py.
#import "parts.typ": *
#let data = json(bytes(sys.inputs.data))
#show: document-style.with(data, data.title)

// The cells of one worked case.
#let case-row(outcome) = {
  let verdict = if outcome.passed [pass] else [*FAIL*]
  (outcome.id, outcome.about, outcome.expected, outcome.got, verdict)
}

#text(size: 18pt, data.title)

*#data.verdict.*
#pairs(data.facts)
#set text(size: 8.5pt)
#ruled(
  (auto, 1.3fr, 1fr, 1fr, auto),
  ("Case", "About", "Expected", "Got", "Outcome"),
  ..data.outcomes.map(case-row).flatten(),
)
#v(8mm)
Accepted by #box(width: 60mm, stroke: (bottom: rule)) on #box(width: 35mm, stroke: (bottom: rule))
