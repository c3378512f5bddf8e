files:
  fragments/a.md: "${n}|${on}|${list}|${user.name}|${mode}"
  fragments/fast.md: Fast.
  rules/p.yaml: |
    base: [a]
    params:
      - { name: n, type: integer, min: 1, max: 9, default: 3 }
      - { name: on, type: boolean, default: false }
      - { name: list, type: array, enum: [x, y] }
      - { name: user, type: object }
      - { name: mode, enum: [slow, fast] }
    rules: [{ when: { on: true }, add: fast }]

cases:
  - name: defaults fill in, and an optional parameter is no hole
    strict: true
    expect: { text: "3|false|||" }
  - name: text is converted, before the rules see it
    context: { n: "7", on: "YES", list: "x, y", user: '{"name":"Ann"}' }
    expect: { text: "Fast.\n\n7|true|[\"x\",\"y\"]|Ann|" }
  - name: the host's defaults come after the parameter's own
    defaults: { n: 8, mode: fast }
    expect: { text: "3|false|||fast" }
  - name: all the failures come together, with a command to try
    context: { n: 10, on: maybe, list: [x, z], user: "[]", mode: quick, other: "it's" }
    expect:
      errors:
        - bad-parameter rules/p.yaml:3
        - bad-parameter rules/p.yaml:4
        - bad-parameter rules/p.yaml:5
        - bad-parameter rules/p.yaml:6
        - bad-parameter rules/p.yaml:7
      says: "--ctx 'mode=<one of slow, fast>' --ctx 'n=<at most 9>' --ctx 'on=<true or false>' --ctx 'other=it'\\''s'"
  - { name: a number parses in full or fails, context: { n: 3x }, expect: { errors: ["bad-parameter rules/p.yaml:3"] } }
  - { name: a whole number has no fraction, context: { n: 2.5 }, expect: { errors: ["bad-parameter rules/p.yaml:3"] } }
  - name: a required value is asked for
    files: { rules/p.yaml: "base: [fast]\nparams: { topic: { required: true } }" }
    expect: { errors: ["missing-parameter rules/p.yaml:2"], says: "--ctx 'topic=<your topic>'" }
  - name: lengths count code points, and a message of one's own wins
    files: { rules/p.yaml: "base: [fast]\nparams: [{ name: s, minLength: 2, error_message: Say more }]" }
    context: { s: "😀" }
    expect: { errors: ["bad-parameter rules/p.yaml:2"], says: "s: Say more" }
  - name: a misspelt rule is an error
    files: { rules/p.yaml: "base: [fast]\nparams:\n  - { name: s, requried: true }" }
    expect: { errors: ["unknown-key rules/p.yaml:3"] }
  - name: a pattern that would backtrack for years
    files: { rules/p.yaml: "base: [fast]\nparams: [{ name: s, pattern: '^(a+)+$' }]" }
    context: &many { s: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa! }
    expect: { errors: ["bad-parameter rules/p.yaml:2"] }
  - name: the same with lookahead runs out of time
    files: { rules/p.yaml: "base: [fast]\nparams: [{ name: s, pattern: '^(?=a)(a+)+$' }]" }
    context: *many
    expect: { errors: ["slow-pattern rules/p.yaml:2"] }
  - name: lookahead works
    files: { rules/p.yaml: "base: [fast]\nparams: [{ name: s, pattern: '^(?!b)' }]" }
    context: *many
    expect: { text: Fast. }
