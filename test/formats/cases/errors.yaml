files:
  fragments/a.md: A
  rules/p.yaml: "base: [a]"

cases:
  - name: a misspelt when
    files: { rules/p.yaml: "base: [a]\nrules:\n  - forbid: a\n    wehn: { tier: vip }" }
    expect: { errors: ["unknown-key rules/p.yaml:4"], says: "Did you mean `when`?" }
  - name: any other stray key in a rule
    files: { rules/p.yaml: "base: [a]\nrules:\n  - unless: { tier: vip }\n    forbid: a" }
    expect: { errors: ["unknown-key rules/p.yaml:3"], says: "The keys here are: when, add" }
  - name: a misspelt top-level key
    files: { rules/p.yaml: "base: [a]\nrule: [forbid: a]" }
    expect: { errors: ["unknown-key rules/p.yaml:2"], says: "Did you mean `rules`?" }
  - name: a key of the author's own is left alone
    files: { rules/p.yaml: "owner: billing\nbase: [a]", fragments/a.md: "---\nauthor: billing\n---\nA" }
    expect: { text: A }
  - name: all the faults of a file come together
    files:
      {
        rules/p.yaml: "base: [a]\nrules:\n  - when: { x: 1 }\n  - { add: a, forbid: a }\n  - { forbid: a, after: a }\n  - replace: [a]",
      }
    expect:
      errors:
        ["bad-value rules/p.yaml:3", "bad-value rules/p.yaml:4", "bad-value rules/p.yaml:5", "bad-value rules/p.yaml:6"]
      says: has several actions (add, forbid)
  - name: a condition with no value, or with a mapping
    files: { rules/p.yaml: "base: [a]\nrules:\n  - forbid: a\n    when:\n      x:\n      y: { not: 1 }\n      z: []" }
    expect: { errors: ["bad-value rules/p.yaml:5", "bad-value rules/p.yaml:6", "bad-value rules/p.yaml:7"] }
  - name: a negation is not read as a YAML tag
    files: { rules/p.yaml: "base: [a]\nrules:\n  - forbid: a\n    when:\n      tier: !vip" }
    expect: { errors: ["bad-yaml rules/p.yaml:5"] }
  - name: a repeated key
    files: { rules/p.yaml: "base: [a]\nrules:\n  - forbid: a\n    forbid: b" }
    expect: { errors: ["bad-yaml rules/p.yaml:4"] }
  - name: an empty composition
    files: { rules/p.yaml: "" }
    expect: { errors: ["missing-key rules/p.yaml:1"] }
  - name: an alias with no anchor
    files: { rules/p.yaml: "name: p\nbase: *nothing" }
    expect: { errors: ["bad-yaml rules/p.yaml:2"] }
  - name: an alias that contains itself
    files: { rules/p.yaml: "base: &loop [*loop]" }
    expect: { errors: ["too-deep rules/p.yaml:1"] }
  - name: aliases that multiply
    files:
      rules/p.yaml: |
        x-a: &a [a, a, a, a, a, a, a, a, a, a]
        x-b: &b [*a, *a, *a, *a, *a, *a, *a, *a, *a, *a]
        x-c: &c [*b, *b, *b, *b, *b, *b, *b, *b, *b, *b]
        x-d: &d [*c, *c, *c, *c, *c, *c, *c, *c, *c, *c]
        x-e: &e [*d, *d, *d, *d, *d, *d, *d, *d, *d, *d]
        x-f: &f [*e, *e, *e, *e, *e, *e, *e, *e, *e, *e]
        base: [a]
    expect: { errors: ["bad-yaml rules/p.yaml:1"], says: alias }
  - name: front matter that is bad YAML
    files: { fragments/a.md: "\n---\nid: a\nkind: one: two\n---\nA" }
    expect: { errors: ["bad-yaml fragments/a.md:4"] }
  - name: front matter that never ends
    files: { fragments/a.md: "---\nid: a\nA" }
    expect: { errors: ["unclosed-front-matter fragments/a.md:1"] }
  - name: front matter that is no mapping
    files: { fragments/a.md: "---\nJust a sentence.\n---\nA" }
    expect: { errors: ["bad-value fragments/a.md:2"] }
  - name: an unknown role
    files: { fragments/a.md: "---\nrole: asistant\n---\nA" }
    expect: { errors: ["bad-value fragments/a.md:2"], says: "Did you mean `assistant`?" }
  - name: a misspelt role key
    files: { fragments/a.md: "---\nRole: user\n---\nA" }
    expect: { errors: ["unknown-key fragments/a.md:2"] }
  - name: a misspelt template language is refused, not printed as text
    files: { fragments/a.md: "---\ntemplate: nunjuks\n---\n{{ x }}" }
    expect: { errors: ["bad-value fragments/a.md:2"] }
  - name: conflict markers in a body
    files: { fragments/a.md: "one\n<<<<<<< HEAD\ntwo\n=======\nthree\n>>>>>>> topic" }
    expect: { errors: ["merge-conflict fragments/a.md:2"] }
  - name: conflict markers in a composition
    files: { rules/p.yaml: "base:\n<<<<<<< HEAD\n  - a\n=======\n  - b\n>>>>>>> topic" }
    expect: { errors: ["merge-conflict rules/p.yaml:2"] }
  - name: a duplicate id names both files
    files: { fragments/sub/b.md: "---\nid: a\n---\nB" }
    expect: { errors: ["duplicate-fragment fragments/sub/b.md:1"], says: fragments/a.md }
  - name: a broken fragment stops its prompts even when its id is not its file name
    files: { rules/p.yaml: "base: [a, b]", fragments/other.md: "---\nid: b\ntags: [\n---\nB" }
    expect: { errors: ["bad-yaml fragments/other.md:3"] }
  - name: broken files stop no other prompt
    files:
      { fragments/b.md: "---\nrole: 1\n---\nB", rules/q.yaml: "base: [", fixtures/f.json: "{\n  \"prompt\": 'q'\n}" }
    expect:
      { text: A, diagnostics: ["bad-value fragments/b.md:2", "bad-yaml rules/q.yaml:1", "bad-json fixtures/f.json:2"] }
  - name: prompt names that differ only by case
    files: { rules/q.yaml: "name: P\nbase: [a]" }
    expect: { errors: ["duplicate-prompt rules/q.yaml:1"] }
  - name: a fixture for a prompt that does not exist
    files: { fixtures/f.yaml: "name: f\nprompt: q" }
    expect: { text: A, diagnostics: ["stray-fixture fixtures/f.yaml:2"] }
  - name: a fixture with a misspelt context
    files: { fixtures/f.yaml: "prompt: p\ncontxet: { x: 1 }" }
    expect: { text: A, diagnostics: ["unknown-key fixtures/f.yaml:2"] }
  - name: a config file with a trailing comma
    files: { promptbook.json: "{\n  \"promptsDir\": \".\",\n}" }
    expect: { errors: ["bad-json promptbook.json:3"] }
  - name: a prompts folder outside the project
    files: { promptbook.json: '{ "promptsDir": "../elsewhere" }' }
    expect: { errors: ["bad-value promptbook.json:1"], says: inside the project }
  - name: a config file from a later version
    files: { promptbook.json: '{ "formatVersion": 3 }' }
    expect: { errors: ["bad-value promptbook.json:1"], says: Upgrade }
