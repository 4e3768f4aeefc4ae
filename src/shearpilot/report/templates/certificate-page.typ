// The page around a certificate's template. It says what no template may leave out.

#import "common.typ": alert, base, data, muted, page-number, warning-text

#let smallest-percent = 72
#set document(title: data.title + " " + data.number, author: data.laboratory)
#show: base
#set text(size: 7.5pt)

#let footer = {
  set text(size: 6.5pt, fill: muted)
  set par(spacing: 0.35em)
  if data.footer != "" { par(data.footer) }
  par[#if data.predicted != "" { strong(data.predicted) } #data.scope]
  grid(columns: (1fr, auto), gutter: 1em, data.program, context {
    [#data.number · #page-number()]
    if here().page() == counter(page).final().first() [ · #data.end]
  })
}

// Within a block, a template cannot change the page.
#let body = block(width: 100%, {
  context if query(<warnings>) == () { warning-text() }
  include "certificate.typ"
  block(above: 5pt, text(size: 6pt, fill: muted, data.digests.join(linebreak())))
})

#let watermark = if data.draft != "" {
  let mark = text(size: 44pt, weight: "bold", fill: alert.transparentize(84%), data.draft)
  rotate(-50deg, box(width: 280mm, mark))
}

#context {
  let foot = measure(block(width: 182mm, footer)).height
  set page(
    paper: data.paper,
    margin: (x: 14mm, top: 14mm, bottom: 12mm + foot),
    footer: footer,
    footer-descent: 3mm,
    foreground: watermark,
  )
  // A little too much for one page is set smaller. Much more goes on over further pages.
  layout(room => {
    let at(percent) = block(width: room.width * 100 / percent, body)
    let fits(percent) = measure(at(percent)).height * percent / 100 < room.height - 1pt
    let percent = range(100, smallest-percent - 1, step: -4).find(fits)
    if percent in (100, none) { body } else { scale(percent * 1%, origin: top + left, reflow: true, at(percent)) }
  })
}
