// Lays out an official letter. Its text arrives as strings in JSON, which typst prints and never evaluates.
#let it = json(bytes(sys.inputs.letter))

#set document(title: it.title, date: none)
#set text(font: "Libertinus Serif", size: 13pt, lang: "vi", ligatures: false, hyphenate: false, overhang: false)
#set page(
  paper: "a4",
  margin: (left: 30mm, right: 15mm, y: 20mm),
  header: context if here().page() > 1 { align(center, counter(page).display()) },
)
#show regex("\\S{41,}"): word => word.text.clusters().map(box).join()

#let rule(length) = block(above: 0.45em, below: 0pt, line(length: length, stroke: 0.6pt))
#let paragraphs(lines) = for words in lines { par(justify: true, first-line-indent: (amount: 10mm, all: true), words) }

#grid(
  columns: (65mm, 1fr),
  align: center,
  row-gutter: 0.9em,
  [#text(12pt, strong(it.issuer)) #rule(25mm)],
  [#text(12pt, strong(it.masthead.first())) \ #strong(it.masthead.last()) #rule(56mm)],
  [#it.number \ #text(12pt, it.subject)],
  emph(it.dated),
)
#block(width: 100%, above: 1.8em, below: 1.4em, align(center, it.addressee))
#paragraphs(it.opening)

#let count = it.headings.len()
#let cells((at, row)) = if row.len() == 1 {
  (table.cell(colspan: count, text(9pt, emph(row.first()))),)
} else {
  row.enumerate().map(((column, words)) => table.cell(
    align: if column < it.text_columns { left } else { right },
    if at == it.rows.len() - 1 { strong(words) } else { words },
  ))
}
#text(10pt, number-width: "tabular", table(
  columns: it.widths_mm.map(width => width * 1mm),
  stroke: 0.4pt,
  inset: 0.4em,
  table.header(..it.headings.map(words => table.cell(align: center + horizon, strong(words)))),
  ..it.rows.enumerate().map(cells).flatten(),
))

#paragraphs(it.closing.slice(0, -1))
// The last words go with the signature, so that no one signs an empty page.
#block(breakable: false, {
  paragraphs(it.closing.slice(-1))
  grid(
    columns: (1fr, 1fr),
    [#text(12pt, strong(emph(it.copies.first()))) \ #text(11pt, it.copies.slice(1).join(linebreak()))],
    align(center)[#strong(it.signer.first()) \ #text(11pt, emph(it.signer.last())) #v(20mm)],
  )
})
