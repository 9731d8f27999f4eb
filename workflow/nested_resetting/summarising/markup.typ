// Sets the trees of markup.py: Docutils' elements for the text, and MathML for the formulas.

#let units = (em: 1em, pt: 1pt, mm: 1mm, cm: 1cm, "in": 1in)
#let length(text) = float(text.slice(0, -2)) * units.at(text.slice(-2))
#let accents = (
  "ˆ": "\u{302}", "^": "\u{302}", "~": "\u{303}", "ˉ": "\u{304}", "˘": "\u{306}", "˙": "\u{307}",
  "¨": "\u{308}", "˚": "\u{30a}", "ˇ": "\u{30c}", "´": "\u{301}", "`": "\u{300}", "˙˙˙": "\u{20db}",
  "→": "\u{20d7}", "←": "\u{20d6}", "↔": "\u{20e1}", "˙˙˙˙": "\u{20dc}",
)
#let above = ("_": math.overline, "⏞": math.overbrace)
#let below = ("_": math.underline, "⏟": math.underbrace)

#let has(node, key, value) = node.attributes.at(key, default: none) == value
#let sign-of(node) = if node.tag == "mo" { node.parts.join() } else { "" }
#let grows(node) = sign-of(node) in "()[]{}⟨⟩|‖⌊⌋⌈⌉".clusters() and not has(node, "stretchy", "false")

#let leaf(node) = {
  let token = node.parts.join().replace("*", "∗")
  if token == "" { return }
  if token.clusters().len() > 1 { return math.op(token, limits: has(node, "movablelimits", "true")) }
  let sign = [#symbol(token)]
  if has(node, "mathvariant", "normal") { math.upright(sign) } else { sign }
}

#let formula(node) = {
  let (tag, parts, attributes) = node
  if tag in ("mi", "mn", "mo") { return leaf(node) }
  if tag == "mtext" { return text(parts.join()) }
  if tag == "mspace" { return h(length(attributes.at("width", default: "0em"))) }
  if tag == "mtable" {
    let rows = parts.map(row => row.parts.map(cell => [#formula(cell)]))
    return math.mat(delim: none, align: if has(node, "columnalign", "left") { left } else { center }, ..rows)
  }
  let inner = parts.map(part => [#formula(part)])
  let (base, ..scripts) = if inner == () { return } else { inner }

  if tag in ("mover", "munder") {
    let (sign, lines) = (sign-of(parts.at(1)), if tag == "mover" { above } else { below })
    if sign in lines { return lines.at(sign)(base) }
    if tag == "mover" and "accent" in attributes { return math.accent(base, accents.at(sign, default: sign)) }
  }
  let places = (msub: "b", msup: "t", msubsup: "bt", munder: "b", mover: "t", munderover: "bt")
  if tag in places {
    let first = parts.first()
    let is-braced = first.tag in ("munder", "mover") and sign-of(first.parts.at(1)) in ("⏟", "⏞")
    let placed = if has(first, "movablelimits", "true") { base } else {
      if tag.starts-with("ms") and not is-braced { math.scripts(base) } else { math.limits(base) }
    }
    return math.attach(placed, ..places.at(tag).clusters().zip(scripts).to-dict())
  }

  if tag == "mfrac" {
    let fraction = math.frac(..inner)
    if has(node, "linethickness", "0") { return math.binom(..inner) }
    return if has(node, "displaystyle", "true") { math.display(fraction) } else { fraction }
  }
  // Typst's binomial coefficient has its own brackets.
  if parts.len() == 3 and has(parts.at(1), "linethickness", "0") { return inner.at(1) }
  if tag == "mroot" { return math.root(..inner.rev()) }
  let row = inner.join()
  if tag == "msqrt" { return math.sqrt(row) }
  if tag == "mphantom" { return hide(row) }
  if tag == "mrow" and parts.len() > 1 and (grows(parts.first()) or grows(parts.last())) { math.lr(row) } else { row }
}

#let styles = (
  emphasis: emph, title_reference: emph, strong: strong, subscript: sub, superscript: super,
  literal: text.with(font: "DejaVu Sans Mono", 0.8em),
)

#let rich(node) = {
  if type(node) == str { return node }
  let (tag, parts, attributes) = node
  if tag in ("math", "math_block") { return math.equation([#formula(parts.first())], block: tag == "math_block") }
  styles.at(tag, default: it => it)([#parts.map(rich).join(if tag == "document" { parbreak() })])
}

// A claim is plain text, for claims.json. Its few formulas, such as x_(n+j), are set as such.
#let statement(sentence) = {
  let indexed = "\\b([a-z]|alpha)_([a-z0-9]\\b|\\([a-z]\\+[a-z0-9]\\))(\\^[0-9])?"
  show regex(indexed + "|\\bchi\\b|\\bsqrt\\(D/r\\)"): it => eval(it.text.replace("/", "\\/"), mode: "math")
  sentence
}
