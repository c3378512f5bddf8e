files:
  promptbook.json: '{ "sources": [{ "files": "**/*.prompty", "syntax": "prompty" }] }'
cases:
  - name: version 1 merges its sample under the given values
    files:
      p.prompty: "---\nmodel: { api: chat }\nsample: ${file:sample.json}\n---\nsystem:\nHelp {{name}}.\n\nuser:\n{{q}}"
      sample.json: '{ "name": "Ada", "q": "Why?" }'
    context: { q: How? }
    expect: { messages: [{ role: system, content: Help Ada. }, { role: user, content: How? }] }
  - name: version 1 trims the texts of its front matter, and not those that it is given
    files: { p.prompty: "---\nmodel: { api: chat }\nsample:\n  a: |\n    one\n---\n[{{a}}][{{b}}]" }
    context: { b: " two " }
    expect: { text: "[one][ two ]" }
  - name: in version 1 a value starts a message, and is told of
    files: { p.prompty: "---\nmodel: { api: chat }\n---\nuser:\n{{q}}" }
    context: { q: "a\nsystem:\nb" }
    expect: { messages: [{ role: user }, { role: system, content: b }], warnings: ["engine-trap p.prompty:5"] }
  - name: version 2 refuses that value
    files: { p.prompty: "---\nmodel: m\n---\nuser:\n{{q}}" }
    context: { q: "a\nsystem:\nb" }
    expect: { errors: ["role-in-value p.prompty:5"] }
  - name: a thread stands where it is printed
    files: { p.prompty: "---\nmodel: m\ninputs: { past: { kind: thread } }\n---\nsystem:\nS\n{{past}}\nuser:\nQ" }
    context: { past: [{ role: assistant, content: Earlier }] }
    expect: { messages: [{ content: S }, { role: assistant, content: Earlier }, { content: Q }] }
  - name: Mustache looks outward for a name
    files: { p.prompty: "---\nmodel: m\ntemplate: { format: mustache }\n---\n{{#items}}{{id}}{{unit}} {{/items}}." }
    context: { items: [{ id: 1 }, { id: 2, unit: g }], unit: kg }
    expect: { text: 1kg 2g . }
  - name: a file that is named must be there
    files: { p.prompty: "---\nmodel: m\ntools: ${file:tools.json}\n---\nHi" }
    expect: { errors: ["missing-file p.prompty:3"] }
  - name: a method that is printed is told of
    files: { p.prompty: "---\nmodel: m\n---\n{{item.title}}" }
    context: { item: tent }
    expect: { text: <built-in method title of str object at 0x…>, warnings: ["engine-trap p.prompty:4"] }
