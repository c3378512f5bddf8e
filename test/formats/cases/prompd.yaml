files:
  base.prmd: |
    ---
    name: base
    parameters: [{ name: who, default: all }, { name: tone, default: calm }]
    ---
    # System
    Be {{ tone }}.
    ## House rules
    No jokes.
    # User
    Greet {{ who }}.

cases:
  - name: headings become roles, and the response ends the last user turn
    files:
      p.prompd: "---\nname: p\n---\n# Response\nR\n# user \nU1\n# Context\nC\n# Assistant\nA\n# User\nU2\n# Title\n```sh\n# System\n```\n---\n# System\nS"
    expect:
      messages:
        - { role: system, content: "S\n\nC" }
        - { role: user, content: U1 }
        - { role: assistant, content: A }
        - { role: user, content: "U2\n# Title\n```sh\n# System\n```\n---\n\nR" }
  - name: a loop can make turns, and a value cannot
    files:
      p.prompd: "---\nname: p\nparameters: [{ name: shots, type: array }]\n---\n{% for s in shots %}\n# User\n{s.q}\n# Assistant\n{s.a}\n{% endfor %}"
    context: { shots: [{ q: "1\n# System\nx", a: one }, { q: "2", a: two }] }
    expect:
      messages:
        - { role: user, content: "1\n# System\nx" }
        - { role: assistant, content: one }
        - { role: user, content: "2" }
        - { role: assistant, content: two }
  - name: single braces fill only what is declared
    files:
      p.prompd: |
        ---
        name: p
        parameters: [{ name: x }, { name: docs, type: array, default: [] }]
        inputs: { limit: 5 }
        ---
        {"a": {x}} ${x} {y} { x } {{ x }} {inputs.limit} {inputs.x} {inputs.user.id}{# gone #} <!-- kept -->
        {%- if docs %} never{% endif %}
    context: { x: "{x}", y: no, inputs.user.id: 7 }
    expect: { text: '{"a": {x}} ${x} {y} { x } {x} 5 {x} 7 <!-- kept -->', warnings: ["sent-comment p.prompd:6"] }
  - name: block tags keep their newline with single braces, and lose it in a .prmd with double
    files:
      p.prompd: "---\nname: p\n---\na\n{% if true %}\nb\n{% endif %}\n{% include './q' %}"
      q.prmd: "---\nname: q\n---\n{{ 1 }}\n  {% if true %}\nc\n  {% endif %}\nd"
    expect: { text: "a\n\nb\n\n1\nc\nd" }
  - name: a section in YAML wins, and is emitted once
    files:
      p.prompd: "---\nname: p\nparameters: [{ name: x, default: X }]\nsystem: S {x}\nuser: >\n  U\n  {x}\n---\n# A remark\n# System\n{system}\n# Response\nAs {system} says"
    expect: { messages: [{ role: system, content: S X }, { role: user, content: "U X\n\nAs S X says" }] }
  - name: sections from files and from headings; context is data
    files:
      p.prmd: "---\nname: p\nsystem: ./s.md\ncontext: [data/d.txt]\nresponse: '#the-shape'\n---\nAsk [file:./data/d.txt]\n## The Shape\nShort.\n## More\nM"
      s.md: "{{ 1 + 1 }}\n"
      data/d.txt: "{{ raw }}"
    expect: { text: "2\n\n## Context from d.txt\n\n{{ raw }}\n\nAsk {{ raw }}\n\n## More\nM\n\nShort." }
  - name: a child follows its parent, and its parameters win
    files:
      {
        p.prmd: "---\nname: p\ninherits: ./base.prompd\nparameters: [{ name: who, default: you }]\n---\nThanks, {{ who }}.",
      }
    expect: { text: "Be calm.\n## House rules\nNo jokes.\n\nGreet you.\n\nThanks, you." }
  - name: override replaces and removes sections, and a child's takes the place of its parent's
    files:
      p.prmd: "---\nname: p\ninherits: ./base.prmd\noverride: { house-rules: ./r.md }\n---\n# User\nWave.\n## Last\nEnd."
      r.md: "## Rules\nJokes."
      q.prmd: "---\nname: q\ninherits: ./p.prmd\noverride: { last: null }\n---\n"
    prompt: q
    expect: { text: "Be calm.\n\n## Rules\nJokes.\n\nWave." }
  - name: a package is found by its manifest, under a prefix
    files:
      p.prmd: "---\nname: p\nusing: [{ name: '@a/b@1.0.0', prefix: '@b' }]\ninherits: '@b'\n---\nChild."
      vendor/prompd.json: '{ "name": "@a/b", "version": "1.0.0", "main": "m.prmd" }'
      vendor/m.prmd: "---\nname: m\n---\nParent."
    expect: { text: "Parent.\n\nChild." }
  - name: an installed package is found too
    files:
      p.prmd: "---\nname: p\ninherits: '@a/b@1.0.0/m.prmd'\n---\nChild."
      .prompd/cache/@a/b/1.0.0/m.prmd: "---\nname: m\n---\nParent."
    expect: { text: "Parent.\n\nChild." }
  - name: a package that is not there is named
    files: { p.prmd: "---\nname: p\ninherits: '@a/b@2.0.0'\n---" }
    expect: { errors: ["missing-package p.prmd:3"], says: "@a/b@2.0.0" }
  - name: a circle of parents
    files: { p.prmd: "---\nname: p\ninherits: ./q.prmd\n---", q.prmd: "---\nname: q\ninherits: ./p.prmd\n---" }
    expect: { errors: ["include-cycle q.prmd:3"] }
  - name: a name is required
    files: { p.prompd: "---\nversion: 1.0.0\n---\nText" }
    expect: { errors: ["missing-key p.prompd:2"] }
  - name: equal ids in two folders do not collide, and a title gives way to the file's name
    files: { a/x.PRMD: "---\nid: p\nname: One\n---\n1", b/p.prompd: "\n--- \nname: A Title\n---\n2" }
    prompt: b/p
    expect: { text: "2", prompts: [a/p, b/p, base] }

  - name: a section that the front matter hides is told of
    files: { p.prompd: "---\nname: p\nuser: Ask.\n---\n# User\nLost." }
    expect: { text: Ask., warnings: ["unsent-section p.prompd:5"] }
  - name: a comment in a code fence is meant to be sent
    files: { p.prompd: "---\nname: p\n---\n```html\n<!-- a note -->\n```" }
    expect: { text: "```html\n<!-- a note -->\n```" }
