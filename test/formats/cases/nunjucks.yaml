files:
  rules/p.yaml: "base: [a]"
  fragments/a.md: "---\ntemplate: nunjucks\n---\n{% include '../_t.md' %}"

cases:
  - name: a value comes out unchanged
    files: { _t.md: "{{ v }}" }
    context: { v: &value '{{ x }} ${x} {# $& a<b & "c"' }
    expect: { text: *value }
  - name: lists and objects print as JSON, and an empty list is true
    files: { _t.md: "{{ l }} {{ o }}{% if e %} yes{% endif %}" }
    context: { l: [1, a], o: { k: 1 }, e: [] }
    expect: { text: '[1,"a"] {"k":1} yes' }
  - name: constructor and __proto__ are ordinary names
    files: { _t.md: "{{ constructor }}{% set __proto__ = 2 %}{{ __proto__ }}" }
    context: { constructor: 1 }
    expect: { text: "12" }
  - name: a variable with no value is a hole, at its own line
    files: { _t.md: "a\n\n{{ gone }}b" }
    expect: { text: "a\n\nb", warnings: ["missing-variable _t.md:3"] }
  - name: a fragment that renders to nothing leaves no gap
    files: { _t.md: "{% if x %}x{% endif %}", rules/p.yaml: "base: [b, a, c]", fragments/b.md: B, fragments/c.md: C }
    expect: { text: "B\n\nC" }
  - name: a heading's anchor is not swallowed as a comment
    files: { _t.md: "Intro\n## Refunds {#refunds}\nText {# note #}" }
    expect: { errors: ["bad-template _t.md:2"] }
  - name: an error stands at the file's own line
    files: { fragments/a.md: "---\ntemplate: nunjucks\n---\n\none\n{{ a | uper }}" }
    expect: { errors: ["bad-template fragments/a.md:6"], says: "Did you mean `upper`?" }
  - name: Handlebars gets its Nunjucks spelling
    files: { _t.md: "a\n{{#if (eq x \"y\")}}\n{{#each xs}}{{this}}{{/each}}\n{{/if}}" }
    expect:
      errors: ["handlebars _t.md:2", "handlebars _t.md:3", "handlebars _t.md:3"]
      says: '{% if x == "y" %}'
  - name: a cycle is one short error
    files: { _t.md: "{% include '_u.md' %}", _u.md: "\n{% include '_t.md' %}" }
    expect: { errors: ["include-cycle _u.md:2"], says: _t.md → _u.md → _t.md }
  - name: one file can be included twice
    files: { _t.md: "{% include '_u.md' %}{% include './_u.md' %}{% include 'no.md' ignore missing %}", _u.md: u }
    expect: { text: uu }
  - name: the filters of Prompd's compiler
    files:
      _t.md: |-
        {{ csv | fromcsv | where("k", "1") | pluck("v") | unique | numberedlist }}
        {{ "{oops" | fromjson | tojson }} {{ '{"a":[1]}' | fromjson | tojson(indent=1) | lines | length }} [{{ no | trim | title }}]
        {{ "  a\n   b" | dedent | codeblock("js") }}
        {{ "one two three" | wordwrap(7) | bulletlist }}
    context: { csv: "k,v\n1,\"a,\"\"b\"\"\"\n2,c\n1,d\n1,d\n" }
    expect: { text: "1. a,\"b\"\n2. d\nnull 5 []\n```js\na\n b\n```\n- one two\n- three" }
