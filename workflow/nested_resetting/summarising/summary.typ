// Every study's summary. All that it states comes from content.json, which document.py writes.

#import "markup.typ": rich, statement

#let study = json("content.json")
#let grey = luma(90)
#let colours = (holds: rgb("#00694d"), inconclusive: rgb("#8a5a00"), fails: rgb("#b00000"))

#set document(title: study.title, author: study.authors, date: none)
#set page(
  paper: "a4",
  margin: (x: 1.6cm, y: 2cm),  // a figure of two columns fits at its true size
  footer: context text(8.5pt, fill: grey)[#study.title #h(1fr) #counter(page).display()],
)
#set text(font: "New Computer Modern", 10pt, lang: "en", region: "gb")
#set par(justify: true)
#set table(stroke: none, inset: (x: 5pt, y: 3.5pt))
#let raised = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".clusters().zip("−0123456789".clusters()).to-dict()  // the font lacks them
#show regex("[" + raised.keys().join() + "]+"): it => {
  super(typographic: false, size: 0.7em, it.text.clusters().map(sign => raised.at(sign)).join())
}
#show table: set par(justify: false)
#show heading: set block(above: 1.3em, below: 0.7em)
#show heading.where(level: 1): set text(12pt)

#let verdict(word) = text(fill: colours.at(word), weight: if word == "holds" { 400 } else { 700 }, word)

#let pairs(rows) = table(
  columns: (6.6cm, 1fr),
  inset: (x: 0pt, y: 2.5pt),
  column-gutter: 1em,
  ..rows.map(((name, value)) => (rich(name), value)).flatten(),
)

// The first page

#block(below: 1.2em, par(justify: false, text(17pt, weight: "bold", study.title)))
#if study.authors != () { block(below: 1.2em, text(11pt, study.authors.join(", ", last: " and "))) }
#rich(study.question)

#if study.groups != () [= Verdicts

  #strong(study.tally) The table of claims near the end gives the resolution of each check.
]

#for (word, ids, advice) in study.attention {
  block(width: 100%, inset: (left: 8pt, y: 3pt), stroke: (left: 1.5pt + colours.at(word)))[
    #set text(9pt)
    #set par(justify: false)
    #verdict(word): #ids.map(raw).join(", "). #advice
  ]
}

#for (title, body) in (([The model], study.model), ([Results], study.findings)) {
  if body.parts != () [= #title
    #rich(body)
  ]
}

#if study.details != () { pairs(study.details) }

#if study.cautions.parts != () [= Points that need care
  #rich(study.cautions)
]

= Settings

#pairs(study.parameters)

#if study.figures != () [= Figures]

#for each in study.figures {
  block(breakable: false, width: 100%, below: 2.2em, {
    align(center, image(each.file))
    text(9pt)[*Figure #each.number.* #rich(each.caption)]
  })
}

#if study.groups != () [= Claims

#block(sticky: true)[An exact claim compares two calculations, which must agree up to rounding. A
statistical claim compares many simulated numbers with theory, and the table shows the one that
agrees worst, with the standard error that the test assumes. That may be wider than the measured error. Below it stands the
distance from the expected value, in those errors. The _resolution_ is the largest difference that would pass, so a claim _holds_ if all its
numbers agree within that. A fault as large as the resolution is noticed about half the time, and one of twice that
size more than 99 times in 100. A claim is _inconclusive_ if the run is too short to trust its error
bars, or to reach a resolution of 10~%. A claim that values exceed a bound holds if all of them do so
significantly, and fails if one lies significantly below. If all claims are true, the chance that any of them _fails_
is at most #study.false_alarm_rate.
#if study.cites_equations [Equation numbers are those of arXiv:#study.arxiv.]]]

#let aside(words) = if words != "" { linebreak() + text(8pt, fill: grey, words) }

#let row(claim) = {
  let equation = if claim.equation.starts-with("(") [, Eq.~#claim.equation] else if claim.equation not in ("", "all") [, #claim.equation]
  let (quantity, measured, expected, resolution, deviation) = claim.cells
  let cells = (
    [#statement(claim.statement)#aside[#raw(claim.id)#equation]],
    [#quantity#aside(claim.among)],
    [#measured#aside(deviation)], expected, resolution, verdict(claim.verdict),
  )
  let finding = if claim.finding != "" { (table.cell(colspan: 6, breakable: false, emph(claim.finding)),) }
  cells.map(table.cell.with(breakable: false)) + finding + (table.hline(stroke: 0.25pt + luma(200)),)
}

#for (name, claims) in study.groups {
  if study.groups.len() > 1 { heading(level: 2, text(10.5pt, name)) }
  text(8.5pt, table(
    columns: (1fr, 2.9cm, 2.75cm, 1.65cm, 2.7cm, auto),
    inset: (x: 3.5pt, y: 3.5pt),
    table.header(
      [*Claim*], [*Quantity*], [*Measured*], [*Expected*], [*Resolution*], [*Verdict*],
      table.hline(stroke: 0.5pt),
    ),
    ..claims.map(row).flatten(),
  ))
}

= To make it again

Copy #raw("settings.yaml"), which lies beside this document, to the project's
folder#if study.files != "" [, with #study.files]. Then run this command, with #raw("./run") as its first word if you work in a clone:

#block(inset: (left: 1em), raw(study.command))

#block(sticky: true)[That file has these settings.]

#block(inset: (left: 1em), breakable: study.settings.len() > 2000, raw(study.settings, block: true))

#block(sticky: true)[The simulations, figures and pages were made with these versions.]

#block(breakable: false, pairs(study.versions))

#block(above: 2em, breakable: false, text(9pt, fill: grey)[
  This study was run and typeset with the program nested-resetting. That program builds on the model
  of Henry Alston, Callum Britton and Thibault Bertrand, _Nested Stochastic Resetting: Nonequilibrium
  Steady-states and Exact Correlations_, #link("https://arxiv.org/abs/" + study.arxiv)[arXiv:#study.arxiv].
  Neither they nor the program's authors have thereby checked or endorsed this study.
])
