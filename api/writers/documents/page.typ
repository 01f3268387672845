// Lays out a document and its annexes. Their text arrives as strings in JSON, which typst prints and never evaluates.
#let parts = json(bytes(sys.inputs.parts))
#let grey = luma(90)

#set document(title: parts.first().title, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, ligatures: false, hyphenate: false, overhang: false)
#set text(lang: parts.first().lang)
#set par(spacing: 0.9em)

// A very long word may break anywhere, so that it cannot run over its neighbour.
#let prose(words, longest: 40) = {
  show regex("\\S{" + str(longest + 1) + ",}"): word => word.text.clusters().map(box).join()
  words
}

#let styled(style, body) = if style == "strong" { strong(body) } else if style == "minor" { emph(body) } else { body }
#let shades = (plain: none, minor: none, strong: luma(245), marked: rgb("fff2cc"))

#let cell(style, (kind, words)) = table.cell(
  align: horizon + (figure: right, date: center, text: left).at(kind),
  fill: shades.at(style),
  styled(style, if kind == "text" and words.len() > 24 { prose(words, longest: 20) } else { words }),
)

#let heading-cell((words, _, _, rows, columns)) = table.cell(
  rowspan: rows,
  colspan: columns,
  align: center + horizon,
  fill: rgb("dde5ee"),
  {
    show regex("\\(\\w+/\\w+\\)"): box // a unit is not split at its stroke
    strong(prose(words))
  },
)

// A table that is sure to fit on one page is kept whole.
#let show-table(it) = block(above: 1.5em, width: 100%, breakable: not it.whole, {
  if it.title != "" { block(sticky: true, below: 0.7em, text(10pt, strong(prose(it.title)))) }
  {
    set text(size: it.size * 1pt, number-width: "tabular")
    set par(leading: 0.5em)
    table(
      columns: it.widths.map(width => width * 1fr),
      stroke: 0.4pt + luma(130),
      inset: (x: 0.4em, y: if it.rows.len() > 20 { 0.32em } else { 0.45em }),
      table.header(..it.headings.map(heading-cell)),
      ..it.rows.map(((style, cells)) => cells.map(cell.with(style))).flatten(),
    )
  }
  if it.rows.len() == 0 { block(above: 0.6em, text(9pt, emph(it.no_rows))) }
  if it.note != "" { block(above: 0.6em, text(8.5pt, fill: grey, prose(it.note))) }
})

#let signature((role, hint, name)) = align(center)[#strong(prose(role)) \ #text(9pt, emph(hint)) #v(15mm) #prose(name)]

#let footer(doc) = context text(8pt, fill: grey, grid(
  columns: (1fr, auto),
  column-gutter: 1em,
  prose(doc.footer), [#doc.page #counter(page).display("1/1", both: true)],
))

#let head(doc) = {
  align(center, {
    if doc.masthead.len() > 0 {
      let sides = (doc.masthead.join(linebreak()),)
      if doc.issuer != "" { sides.insert(0, prose(doc.issuer)) }
      block(below: 1.6em, grid(columns: (2fr, 3fr).slice(0, sides.len()), column-gutter: 1em, ..sides.map(strong)))
    }
    block(below: 0.8em, text(15pt, strong(prose(doc.title))))
    block(below: 1.4em, text(9.5pt, emph(prose(doc.subtitle))))
  })
  if doc.heading != "" { block(below: 0.9em, strong(prose(doc.heading))) }
  let facts = doc.facts.map(((label, value)) => (label + ":", prose(value)))
  grid(columns: (auto, 1fr), column-gutter: 1.2em, row-gutter: 0.65em, ..facts.flatten())
}

#let foot(doc) = {
  if doc.notices.len() > 0 {
    block(sticky: true, above: 1.4em, strong(doc.notices_title))
    text(9pt, list(..doc.notices.map(prose)))
  }
  block(breakable: false, above: 1.8em, {
    grid(columns: (1fr,) * doc.signatures.len(), column-gutter: 1em, ..doc.signatures.map(signature))
    if doc.provenance.len() > 0 {
      line(length: 100%, stroke: 0.4pt + grey)
      set text(8pt, fill: grey)
      grid(columns: (auto, 1fr), column-gutter: 1em, row-gutter: 0.5em, ..doc.provenance.flatten().map(it => prose(it, longest: 64)))
    }
  })
}

#for doc in parts {
  set page(paper: "a4", flipped: doc.landscape, margin: (x: 16mm, top: 15mm, bottom: 18mm), footer: footer(doc))
  head(doc)
  for paragraph in doc.opening { block(above: 1.2em, prose(paragraph)) }
  for it in doc.tables { show-table(it) }
  // The last words go with the signatures, so that no one signs an empty page.
  for paragraph in doc.closing { block(sticky: doc.signatures.len() > 0, prose(paragraph)) }
  foot(doc)
  for it in doc.details {
    if it.rows.len() > 40 { pagebreak(weak: true) } // or its title could be left behind
    if it.turned { page(flipped: true, show-table(it)) } else { show-table(it) }
  }
  pagebreak(weak: true)
}
