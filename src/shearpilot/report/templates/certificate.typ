// The body of a certificate, in the Typst language. A laboratory can change this file and upload it.
//
// `certificate` holds the text, already in the job's language and units:
//   laboratory, address, title, number
//   logo, mark, plot    the file of a picture. The logo and the mark may be `none`
//   details             client, project, job, location, depth, sample, description, method, shear_box,
//                       preparation, as_received, sampled, received, tested
//   notes               deviations, validation, remarks, laboratory_remarks
//   signatures          tested_by, checked_by, authorized_by, issued
//   strengths           a list, each with label, value and below
//   stages              the rows of the table, each with label, cells and is_strong
// Each entry of details, notes and signatures has a label and a value, which may be empty:
// certificate.details.client.value is the client's name. The value of a note is a list.
//
// `warnings()` says that a test is simulated or doubtful, or that it replaces a certificate. If it is left
// out, they come first on the page. The paper, the footer, the digests and "DRAFT" are not set here.
// For another font, write: #set text(font: ("Arial", ..fonts))

#let c = certificate
#let ink = rgb("#1c2733")
#let quiet(body) = text(fill: rgb("#56616d"), body)
#let large(body) = text(size: 11.5pt, weight: "bold", body)
#set block(spacing: 6pt)

// The letterhead
#let pictures = (c.logo, c.mark).filter(file => file != none)
#let small-picture(file) = context {
  let size = measure(image(file))
  image(file, width: calc.min(42mm, 16mm * (size.width / size.height)))
}
#block(stroke: (bottom: 1pt + ink), inset: (bottom: 5pt), grid(
  columns: (..pictures.map(_ => auto), 1fr, 68mm),
  gutter: 8pt,
  ..pictures.map(small-picture),
  [#large(c.laboratory) \ #quiet(c.address)],
  align(right)[#large(c.title) \ #strong(c.number)],
))

#warnings()

// The job and the sample. A long value gets a row of its own.
#let details = c.details.values().filter(detail => detail.value != "")
#let is-long(detail) = detail.value.clusters().len() > 45
#grid(
  columns: (auto, 1fr) * 3,
  column-gutter: 7pt,
  row-gutter: 3.5pt,
  ..details.filter(is-long).map(d => (quiet(d.label), grid.cell(colspan: 5, d.value))).flatten(),
  ..details.filter(d => not is-long(d)).map(d => (quiet(d.label), d.value)).flatten(),
)

// The strengths
#block(fill: rgb("#eef1f4"), inset: 5pt, breakable: false, grid(
  columns: (1fr,) * c.strengths.len(),
  column-gutter: 6pt,
  row-gutter: 2.5pt,
  ..c.strengths.map(each => quiet(each.label)),
  ..c.strengths.map(each => text(size: 10.5pt, weight: "bold", each.value)),
  ..c.strengths.map(each => each.below),
))

// The stages, eight to a table
#let stage-count = if c.stages == () { 0 } else { c.stages.first().cells.len() }
#for shown in range(stage-count).chunks(8) {
  let cells(row) = shown.map(place => row.cells.at(place)).map(cell => if row.is_strong { strong(cell) } else { cell })
  table(
    columns: (auto, ..shown.map(_ => 1fr)),
    align: (column, _) => if column == 0 { left } else { center },
    inset: (x: 2pt, y: 2pt),
    stroke: (_, _) => (bottom: 0.3pt + rgb("#cfd6dd")),
    ..c.stages.map(row => (quiet(row.label), ..cells(row))).flatten(),
  )
}

#align(center, image(c.plot, width: 180mm))

// The notes. Many points run on as one paragraph.
#for note in c.notes.values().filter(note => note.value != ()) {
  block(sticky: true, below: 2.5pt, strong(note.label))
  let points = if note.value.len() > 6 { (note.value.join(" "),) } else { note.value }
  block(above: 0pt, text(size: 7pt, list(..points)))
}

#block(above: 8pt, stroke: (top: 0.6pt + ink), inset: (top: 4pt), breakable: false, grid(
  columns: (1fr,) * 4,
  column-gutter: 6pt,
  ..c.signatures.values().map(each => [#quiet(each.label) \ #strong(each.value)]),
))
