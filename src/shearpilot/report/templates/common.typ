// What the report and the certificate share.

#let data = json("data.json")
#let fonts = data.fonts
#let ink = rgb("#1c2733")
#let muted = rgb("#56616d")
#let alert = rgb("#b3261e")

#let base(body) = {
  // Only these fonts have been checked for every letter. Another might draw a box.
  set text(font: fonts, fallback: false, lang: data.language, fill: ink, top-edge: 0.8em, bottom-edge: -0.2em)
  set par(leading: 0.25em, spacing: 0.6em)
  // A very long word may break, so that it stays in its column.
  show regex("[^\s\p{Han}\p{Thai}\p{P}]{24}"): it => it.text.clusters().join(box())
  // In a narrow column, a word is divided only where it would stick out.
  show table: set par(linebreaks: "optimized")
  show table: set text(hyphenate: true, costs: (hyphenation: 50000%, runt: 0%))
  body
}

#let page-number() = {
  let (number, count) = (here().page(), counter(page).final().first())
  data.page.replace("{page}", str(number)).replace("{pages}", str(count))
}

// Of a certificate: what no reader may miss.
#let warning-text() = {
  set block(above: 5pt, below: 5pt)
  if data.simulated != "" { block(text(fill: alert, weight: "bold", data.simulated)) }
  if data.replaces != "" { block(strong(data.replaces)) }
  if data.doubts.value != () {
    block(width: 100%, stroke: 0.8pt + alert, inset: 4pt, {
      text(fill: alert, weight: "bold", data.doubts.label)
      list(..data.doubts.value)
    })
  }
}
#let warnings() = [#metadata(none)<warnings>#warning-text()]
