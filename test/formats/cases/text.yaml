files:
  rules/p.yaml: "base: [a]"

cases:
  - name: the body is trimmed, and inner whitespace stays
    files: { fragments/a.md: "\n\n  one  \n\n\ntwo\n\n" }
    expect: { text: "one  \n\n\ntwo" }
  - name: a --- line in a body survives
    files: { fragments/a.md: "---\nid: a\n---\none\n---\ntwo" }
    expect: { text: "one\n---\ntwo" }
  - name: blank lines before the front matter, and spaces after its fences
    files: { fragments/other.md: "\n \n---  \nid: a\n--- \t\ntext" }
    expect: { text: text }
  - name: empty front matter
    files: { fragments/a.md: "---\n---\ntext" }
    expect: { text: text }
  - name: the flat key comes before the dotted path
    context: { a.b: flat, a: { b: nested, c: [x, y] } }
    files: { fragments/a.md: "${a.b} ${ a.c.1 }" }
    expect: { text: flat y }
  - name: a backslash makes a variable literal, and other braces are literal already
    context: { x: 1 }
    files: { fragments/a.md: '\${x} $${x} ${} {{ x }} {% if x %} {#refunds} ${x' }
    expect:
      text: "${x} $1 ${} {{ x }} {% if x %} {#refunds} ${x"
      warnings: ["unfilled-variable fragments/a.md:1", "unfilled-variable fragments/a.md:1"]
  - name: values go in once, and unescaped
    context: { x: '{{ y }} ${y} {# $& $1 a<b & "c"', y: never }
    files: { fragments/a.md: "${x}" }
    expect: { text: '{{ y }} ${y} {# $& $1 a<b & "c"' }
  - name: lists and objects print as JSON
    context: { list: [1, two], object: { k: true }, zero: 0, nothing: null }
    files: { fragments/a.md: "${list} ${object} ${zero} ${nothing}" }
    expect: { text: '[1,"two"] {"k":true} 0 null', warnings: ["null-value fragments/a.md:1"] }
  - name: a missing value is a hole at its line
    files: { fragments/a.md: "---\nkind: task\n---\n\none\ntwo ${x}." }
    expect: { text: "one\ntwo .", warnings: ["missing-variable fragments/a.md:6"] }
  - name: inherited properties are no values
    context: { user: {} }
    files: { fragments/a.md: "[${constructor}]\n[${user.toString}]\n[${__proto__}]" }
    expect:
      text: "[]\n[]\n[]"
      warnings:
        ["missing-variable fragments/a.md:1", "missing-variable fragments/a.md:2", "missing-variable fragments/a.md:3"]
  - name: constructor and __proto__ are ordinary ids
    files:
      rules/p.yaml: "base: [constructor, toString, x]\nrules: [replace: {x: __proto__}]"
      fragments/constructor.md: one
      fragments/b.md: "---\nid: __proto__\n---\ntwo"
    expect: { text: "one\n\ntwo", warnings: ["missing-fragment rules/p.yaml:1"] }
  - name: an empty fragment keeps its blank lines
    files: { rules/p.yaml: "base: [a, b, c]", fragments/a.md: A, fragments/b.md: "", fragments/c.md: C }
    expect: { text: "A\n\n\n\nC" }
  - name: neighbours with one role form one message
    files:
      rules/p.yaml: "base: [a, b, c, d, e]"
      fragments/a.md: A
      fragments/b.md: B
      fragments/c.md: "---\nrole: user\n---\nC"
      fragments/d.md: "---\nrole: assistant\n---\nD"
      fragments/e.md: "---\nrole: user\n---\nE"
    expect:
      text: "A\n\nB\n\nC\n\nD\n\nE"
      messages:
        - { role: system, content: "A\n\nB" }
        - { role: user, content: C }
        - { role: assistant, content: D }
        - { role: user, content: E }
  - name: a value that looks like a role marker stays in its message
    context: { x: "one\n\n=== user ===\n# User\ntwo" }
    files: { fragments/a.md: "${x}" }
    expect: { messages: [{ role: system, content: "one\n\n=== user ===\n# User\ntwo" }] }
  - name: a search-and-replace block is no merge conflict
    files: { fragments/a.md: "<<<<<<< SEARCH\nold\n=======\nnew\n>>>>>>> REPLACE" }
    expect: { text: "<<<<<<< SEARCH\nold\n=======\nnew\n>>>>>>> REPLACE" }
