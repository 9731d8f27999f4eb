// Sets the trees of markup.py: HTML for the text, and MathML for the formulas.

#let formula(node) = {
  let (tag, parts, attributes) = node
  if tag in ("mi", "mn", "mo") {
    let token = parts.join()
    if token == "" { return }
    if token.clusters().len() > 1 { return if tag == "mn" { $#token$ } else { math.op(token) } }
    let sign = [#symbol(token)]
    return if attributes.at("mathvariant", default: "") == "normal" { math.upright(sign) } else { sign }
  }
  if tag == "mtext" { return text(parts.join()) }
  if tag == "mspace" { return h(float(attributes.at("width", default: "0").trim("em")) * 1em) }
  let inner = parts.map(formula)
  if tag in ("msub", "munder") { return math.attach(inner.at(0), b: inner.at(1)) }
  if tag == "mover" and attributes.at("accent", default: "") == "true" {
    return math.accent(inner.at(0), parts.at(1).parts.join())
  }
  if tag in ("msup", "mover") { return math.attach(inner.at(0), t: inner.at(1)) }
  if tag in ("msubsup", "munderover") { return math.attach(inner.at(0), b: inner.at(1), t: inner.at(2)) }
  if tag == "mfrac" { return math.frac(..inner) }
  if tag == "msqrt" { return math.sqrt(inner.join()) }
  inner.join()
}

#let rich(node) = {
  if type(node) == str { return node }
  let (tag, parts, attributes) = node
  if tag == "math" { return math.equation(formula(node), block: attributes.at("display", default: "") == "block") }
  let body = parts.map(rich).join(if tag == "div" { parbreak() })
  if "literal" in attributes.at("class", default: "") { return text(font: "DejaVu Sans Mono", 0.8em, body) }
  (em: emph, cite: emph, strong: strong, sub: sub, sup: super).at(tag, default: it => it)(body)
}

// A claim is plain text, for claims.json. Its few formulas, such as x_(n+j), are set as such.
#let statement(sentence) = {
  let indexed = "\\b([a-z]|alpha)_([a-z0-9]\\b|\\([a-z]\\+[a-z0-9]\\))(\\^[0-9])?"
  show regex(indexed + "|\\bchi\\b|\\bsqrt\\(D/r\\)"): it => eval(it.text.replace("/", "\\/"), mode: "math")
  sentence
}
