// A report, from the blocks of report/content.py.

#import "common.typ": alert, base, data, ink, muted, page-number

#set document(title: data.title + ": " + data.name, author: data.laboratory, keywords: data.keyword)
#show: base
#set text(size: 8.5pt)
#set par(leading: 0.35em)
#set block(spacing: 7pt)
#set list(spacing: 0.55em)

#let quiet(body) = text(fill: muted, body)
#let short-name = data.name.replace("\n", " ").clusters().chunks(70).at(0, default: ()).join()
#set page(
  paper: data.paper,
  margin: 18mm,
  header: context text(size: 7pt)[
    #if here().page() > 1 { quiet(short-name) } #h(1fr) #text(fill: alert, weight: "bold", data.simulated)
  ],
  footer: context text(size: 7pt, quiet[#data.footer #h(1fr) #page-number()]),
)
#show heading: it => block(
  width: 100%, above: 13pt, below: 6pt, sticky: true, stroke: (bottom: 0.6pt + ink), inset: (bottom: 3pt),
  text(size: 10.5pt, it.body),
)

#let notice(it) = {
  let (colour, paper) = if it.is_alarming { (alert, rgb("#fdf1f0")) } else { (rgb("#14532d"), rgb("#eff8f2")) }
  block(width: 100%, stroke: 1.2pt + colour, fill: paper, inset: 6pt, text(fill: colour, strong(it.text)))
}

// What is short moves to the next page whole. What is long might fit on no page.
#let is-long(cell) = cell.len() > 300

#let draw = (
  Text: it => block(it.text),
  Points: it => list(..it.items),
  FactList: it => text(size: 8pt, grid(
    columns: (1.15fr, 1.7fr) * 2,
    column-gutter: 6pt,
    row-gutter: 4.5pt,
    ..it.pairs.map(pair => (quiet(pair.label), pair.value)).flatten(),
  )),
  Table: it => block(breakable: it.rows.len() > 8 or it.rows.flatten().any(is-long), text(size: 8pt, table(
    columns: it.widths.map(width => width * 1fr),
    inset: (x: 3pt, y: 3.5pt),
    stroke: (_, _) => (bottom: 0.4pt + rgb("#cfd6dd")),
    fill: (_, row) => if row == 0 { rgb("#eef1f4") },
    table.header(..it.header.map(name => table.cell(align: bottom, text(size: 7.3pt, name)))),
    ..it.rows.map(row => row.enumerate().map(((place, cell)) => table.cell(
      breakable: is-long(cell),
      if place in it.strong_columns { strong(cell) } else { cell },
    ))).flatten(),
  ))),
  Picture: it => block(breakable: false, {
    image(it.file, width: 100%, alt: it.caption)
    block(above: 3pt, text(size: 8pt, quiet(it.caption)))
  }),
  Signatures: it => block(inset: (top: 34pt), breakable: it.pairs.any(pair => is-long(pair.value)), grid(
    columns: (1fr,) * it.pairs.len(),
    column-gutter: 10mm,
    stroke: (top: 0.6pt + ink),
    inset: (top: 4pt),
    ..it.pairs.map(pair => text(size: 8pt)[#pair.label #pair.value \ #quiet(data.signature)]),
  )),
)

#block(below: 4pt, text(size: 11pt, quiet(data.laboratory)))
#block(above: 4pt, below: 5pt, text(size: 17pt, strong(data.title)))
#block(above: 5pt, text(size: 11pt, data.name))
#data.notices.map(notice).join()

#for (number, section) in data.sections.enumerate() {
  heading(section.label)
  // Signatures must share a page with some of what they sign.
  let is-before-signatures = data.sections.slice(number + 1).map(s => s.blocks.first().kind) == ("Signatures",)
  for (place, it) in section.blocks.enumerate(start: 1) {
    block(width: 100%, sticky: is-before-signatures and place == section.blocks.len(), draw.at(it.kind)(it))
  }
}
