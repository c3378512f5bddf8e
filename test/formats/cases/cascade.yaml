files:
  fragments/a.md: A
  fragments/b.md: B
  fragments/c.md: C
  fragments/d.md: D

cases:
  - name: fragments are joined by one blank line
    files: { rules/p.yaml: "base: [a, b]" }
    expect: { text: "A\n\nB" }
  - name: use gives an id another fragment's text, and the rules keep the id
    files: { rules/p.yaml: "base: [a, b]\nuse: {a: d}\nrules: [{add: c, after: a}]" }
    expect: { text: "D\n\nC\n\nB", order: [a, c, b] }
  - name: replace swaps in place
    files: { rules/p.yaml: "base: [a, b, c]\nrules: [replace: {b: d}]" }
    expect: { order: [a, d, c] }
  - name: replace takes only the first of a repeated id
    files: { rules/p.yaml: "base: [a, b, a]\nrules: [replace: {a: d}]" }
    expect: { order: [d, b, a] }
  - name: the swaps of one replace apply in turn
    files: { rules/p.yaml: "base: [a, b, c]\nrules: [replace: {a: b, b: d}]" }
    expect: { order: [d, b, c] }
  - name: a replace with nothing to replace is a hole
    files: { rules/p.yaml: "base: [a]\nrules:\n  - replace: {b: c}" }
    expect: { order: [a], warnings: ["replace-absent rules/p.yaml:3"] }
  - name: add goes after its anchor
    files: { rules/p.yaml: "base: [a, b]\nrules: [{add: [c, d], after: b}]" }
    expect: { order: [a, b, c, d] }
  - name: add without an anchor goes before the last id
    files: { rules/p.yaml: "base: [a, b]\nrules: [add: [c, d]]" }
    expect: { order: [a, c, d, b] }
  - name: add into an empty list
    files: { rules/p.yaml: "rules: [add: [c, d]]" }
    expect: { order: [c, d] }
  - name: add with an absent anchor goes to the end, and is a hole
    files: { rules/p.yaml: "base: [a, b]\nrules: [{add: c, after: d}]" }
    expect: { order: [a, b, c], warnings: ["after-absent rules/p.yaml:2"] }
  - name: repeats collapse to the first
    files: { rules/p.yaml: "base: [a, b, c]\nrules: [{add: c, after: a}]" }
    expect: { order: [a, c, b] }
  - name: order puts the listed ids first, and ignores absent ones
    files: { rules/p.yaml: "base: [a, b, c]\norder: [d, c]" }
    expect: { order: [c, a, b] }
  - name: the last order wins, and applies after later additions
    files: { rules/p.yaml: "base: [a, b]\norder: [a]\nrules: [order: [b], order: [c, a], {add: c, after: b}]" }
    expect: { order: [c, a, b] }
  - name: forbid wins over a later add, and takes a bare id
    files: { rules/p.yaml: "base: [a, b]\nrules: [forbid: c, add: c]" }
    expect: { order: [a, b] }
  - name: a forbidden id still anchors an add
    files: { rules/p.yaml: "base: [a, b, d]\nrules: [forbid: a, {add: c, after: a}]" }
    expect: { order: [c, b, d] }
  - name: forbidding an absent id is noted, but passes in strict mode
    strict: true
    files: { rules/p.yaml: "base: [a]\nrules: [forbid: b]" }
    expect: { text: A, warnings: ["forbid-absent rules/p.yaml:2"] }
  - name: an id with no fragment is skipped, as a hole at its own line
    files: { rules/p.yaml: "base:\n  - a\n  - gone\n  - b" }
    expect: { text: "A\n\nB", warnings: ["missing-fragment rules/p.yaml:3"] }
  - name: strict mode fails on a hole
    strict: true
    files: { rules/p.yaml: "base: [a, gone]" }
    expect: { errors: ["missing-fragment rules/p.yaml:1"] }
  - name: anchors and merge keys work
    context: { x: "1", y: "2" }
    files:
      rules/p.yaml: |
        x-common: &common { x: 1 }
        base: [a]
        rules:
          - { when: { <<: *common, y: 2 }, add: b, after: a }
          - { when: { <<: *common, y: 3 }, add: c }
    expect: { order: [a, b] }
