// Lays out report.json. Its strings are shown as they are, and never evaluated.
#let report = json("report.json")
#let (ink, muted, rule, accent) = ("#1b232c", "#55616e", "#d9dee4", "#0b62a4").map(rgb)
#let (soft, warn, warn-soft) = ("#eef1f4", "#8a5a00", "#fdf3dc").map(rgb)

#set document(title: report.title, description: report.stamp)
#set text(font: report.fonts, size: 9.5pt, fill: ink, lang: "en", hyphenate: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(
  paper: "a4",
  margin: (x: 52pt, top: 54pt, bottom: 48pt),
  header: context if here().page() > 1 {
    set text(size: 7.5pt, fill: muted)
    grid(columns: (1fr, auto), report.title, report.kind)
  },
  footer: context {
    set text(size: 7.5pt, fill: muted)
    grid(columns: (1fr, auto), report.stamp, [Page #counter(page).display("1 of 1", both: true)])
  },
)
#set heading(numbering: "1.1")
#show heading.where(level: 1): it => block(
  width: 100%, above: 26pt, below: 10pt, sticky: true, inset: (bottom: 5pt),
  stroke: (bottom: 0.8pt + accent),
  text(size: 15pt, fill: accent)[#counter(heading).display() #h(6pt) #it.body],
)
#show heading.where(level: 2): set text(size: 11.5pt)
#show heading.where(level: 2): set block(above: 18pt, below: 9pt)
#show outline.entry.where(level: 1): set block(above: 0.85em)

#let accuracy(words) = if words != "" {
  let is-rough = words.contains("approximate")
  text(size: 7.5pt, weight: if is-rough { "bold" } else { "regular" }, fill: if is-rough { warn } else { muted }, words)
}

#let facts(rows, size: 8.5pt) = {
  set text(size: size)
  table(
    columns: (125pt, 1fr), inset: (x: 4pt, y: 4.5pt), stroke: (_, y) => (bottom: 0.4pt + rule),
    ..rows.map(((name, value)) => if name == "Caution" {
      (text(fill: warn, weight: "bold", name), value).map(table.cell.with(fill: warn-soft))
    } else { (text(fill: muted, name), value) }).flatten(),
  )
}

#let listing(it) = block(above: 14pt, below: 12pt, breakable: it.rows.len() > 8 or it.rows.flatten().any(cell => cell.len() > 200), {
  if it.title != "" {
    block(sticky: true, below: 6pt, {
      if "number" in it { text(size: 9pt, fill: muted)[Table #it.number#h(6pt)] }
      text(size: 9pt, weight: "bold", it.title)
      h(6pt)
      accuracy(it.accuracy)
      if it.remark != "" { linebreak(); text(size: 8pt, fill: muted, it.remark) }
    })
  }
  if it.columns == () { facts(it.rows) } else {
    set text(size: 8pt)
    set table.cell(breakable: it.rows.flatten().any(cell => cell.len() > 200))
    table(
      columns: it.widths.map(width => width * 1pt),
      inset: it.numeric.map(is-number => (left: 4pt, right: if is-number { 7pt } else { 4pt }, y: 3.5pt)),
      align: it.numeric.map(is-number => if is-number { right } else { left }),
      stroke: (_, y) => (bottom: 0.4pt + rule),
      fill: (_, y) => if y == 0 { soft },
      table.header(..it.columns.map(strong)),
      ..it.rows.flatten(),
    )
  }
})

#let readouts(it) = block(above: 12pt, below: 12pt, breakable: false, grid(
  columns: it.readouts.map(_ => 1fr), column-gutter: 6pt, inset: 9pt, fill: soft,
  ..it.readouts.map(((name, value, words)) => stack(
    spacing: 7pt, text(size: 8pt, fill: muted, name), text(size: 15pt, weight: "bold", value), accuracy(words),
  )),
))

#let picture(it, is-wide) = {
  let (width, height) = it.size
  let (across, down) = if is-wide { (738pt, 405pt) } else { (491pt, 640pt) }
  let pixel = calc.min(if it.sheet != none and is-wide { 0.62pt } else { 0.72pt }, across / width, down / height)
  block(width: 100%, above: 10pt, below: 12pt, breakable: false, {
    if it.sheet != none [#metadata(none)#label("sheet-" + str(it.sheet))]
    align(center, box(width: width * pixel, height: height * pixel, {
      image(bytes(it.svg), format: "svg", width: 100%, alt: it.caption)
      for (x, y, wide, high, sheet) in it.links {
        place(top + left, dx: x * pixel, dy: y * pixel, link(label("sheet-" + str(sheet)), box(width: wide * pixel, height: high * pixel)))
      }
    }))
    block(width: 100%, above: 4pt, align(center, text(size: 8.5pt, fill: muted, it.caption)))
  })
}

#let shown(it, is-wide) = {
  if it.kind == "heading" { heading(level: 2, it.text) }
  else if it.kind == "table" { listing(it) }
  else if it.kind == "readouts" { readouts(it) }
  else if it.kind == "figure" { picture(it, is-wide) }
  else if it.kind == "warning" {
    block(width: 100%, inset: 7pt, fill: warn-soft, stroke: (left: 2pt + warn), text(size: 8.5pt)[*Note.* #it.text])
  } else if it.kind == "remark" { block(sticky: true, text(size: 8.5pt, fill: muted, it.text)) }
  else { par(it.text) }
}

#v(56pt)
#text(size: 11pt, fill: accent, weight: "bold", tracking: 0.6pt, upper(report.kind))
#block(above: 14pt, below: 18pt, text(size: 26pt, weight: "bold", report.cover))
#line(length: 100%, stroke: 1.5pt + accent)
#facts(report.facts, size: 9pt)
#v(24pt)
#block(below: 12pt, text(size: 12pt, weight: "bold")[Contents])
#outline(title: none, depth: 2, indent: 16pt)
#pagebreak()

// Neighbours that lie the same way share pages.
#let runs = ()
#for section in report.sections {
  if runs != () and runs.last().first().is_wide == section.is_wide { runs.last().push(section) } else { runs.push((section,)) }
}
#for run in runs {
  set page(flipped: run.first().is_wide)
  for section in run {
    heading(section.title)
    for it in section.blocks { shown(it, section.is_wide) }
  }
}
