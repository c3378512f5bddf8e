files:
  promptbook.json: '{ "sources": [{ "files": "p.hbs", "syntax": "handlebars" }] }'
cases:
  - name: a partial is found by its file's name, and indented with its values
    files: { p.hbs: "Notes:\n  {{> note text=body}}\nEnd", partials/note.hbs: "- {{text}}\n" }
    context: { body: "a\nb" }
    expect: { text: "Notes:\n  - a\n  b\nEnd" }
  - name: a section is a loop, a condition or a new subject
    files: { p.hbs: "{{#list}}{{.}},{{/list}}{{#yes}}y{{/yes}}{{^no}}n{{/no}}{{#user}}{{name}}{{/user}}" }
    context: { list: [1, 2], yes: true, no: false, user: { name: Ada } }
    expect: { text: "1,2,ynAda" }
  - name: as in Handlebars 4, the indent of the tag that closes an else-if is sent
    files: { p.hbs: "  {{#if a}}\n  A\n  {{else if b}}\n  B\n  {{/if}}\nC" }
    context: { a: false, b: true }
    expect: { text: "  B\n  C" }
  - name: with compat a name is looked for outward, and a section of true is no level
    files:
      promptbook.json: '{ "sources": [{ "files": "p.hbs", "syntax": "handlebars", "compat": true }] }'
      p.hbs: "{{#user}}{{#yes}}{{name}} {{town}} {{../name}}{{/yes}}{{/user}}"
    context: { name: Outer, town: Ely, yes: true, user: { name: Inner } }
    expect: { text: Inner Ely Outer }
  - name: escaping is told of
    files: { p.hbs: "{{{a}}}\n{{a}}" }
    context: { a: <b> }
    expect: { text: "<b>\n&lt;b&gt;", warnings: ["engine-trap p.hbs:2"] }
  - name: an application's helper is a hole
    files: { p.hbs: "{{money total}} {{#loud}}{{/loud}}{{#wrap 3}}x{{/wrap}}" }
    context: { total: 1, loud: false }
    expect: { text: "«money(total)» «#wrap(3)»x«/wrap»", warnings: ["unknown-call p.hbs:1", "unknown-call p.hbs:1"] }
  - name: a context can give a helper's result
    files: { p.hbs: "{{money total}}" }
    context: { total: 1, money(total): $1.00 }
    expect: { text: $1.00 }
  - name: a partial whose name is computed is followed
    files: { p.hbs: "{{#with user}}{{> a}}{{/with}}{{> (lookup this 'which')}}", a.hbs: "{{name}}" }
    context: { which: a, name: outer, user: { name: inner } }
    expect: { text: innerouter }
  - name: an error stands at its line
    files: { p.hbs: "a\n{{#if x}}\n{{/each}}" }
    expect: { errors: ["bad-template p.hbs:2"], says: "Close it with {{/if}}" }
  - name: a partial cannot include itself
    files: { p.hbs: "{{> a}}", a.hbs: "\n{{> a}}" }
    expect: { errors: ["include-cycle a.hbs:2"] }
  - name: a Prompd file in Handlebars renders, with its roles and single braces
    files:
      promptbook.json: "{}"
      q.prmd: "---\nname: q\nparameters: [{ name: tone }, { name: title }]\n---\n# System\n{{#if (eq tone 'warm')}}\nBe {tone}.\n{{/if}}\n# User\n{{upper tone}} {{title}}"
    prompt: q
    context: { tone: warm, title: Dr }
    expect:
      messages: [{ role: system, content: Be warm. }, { role: user, content: WARM Dr }]
