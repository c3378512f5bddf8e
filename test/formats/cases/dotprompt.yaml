files:
  promptbook.json: '{ "sources": [{ "files": "**/*.prompt", "syntax": "dotprompt" }] }'
cases:
  - name: roles, a partial from any folder, and the file's own default
    files:
      p.prompt: "---\ninput: { schema: { tone: string }, default: { tone: warm } }\n---\n{{role 'system'}}{{> voice}}{{role 'model'}}Hi"
      shared/_voice.prompt: "Be {{tone}}."
    expect: { messages: [{ role: system, content: Be warm. }, { role: assistant, content: Hi }] }
  - name: a variant is a prompt of its own
    files: { p.prompt: Long., p.short.prompt: Short. }
    prompt: p.short
    expect: { text: Short., prompts: [p, p.short] }
  - name: history goes before the last user message
    files: { p.prompt: "{{role 'system'}}S{{role 'user'}}Q" }
    context: { "@history": [{ role: model, content: [{ text: Earlier }] }] }
    expect: { messages: [{ content: S }, { role: assistant, content: Earlier }, { content: Q }] }
  - name: media is a part, and the content stays text
    files: { p.prompt: "See {{media url=photo}}" }
    context: { photo: "https://example.com/a.png" }
    expect:
      messages:
        - content: See «media https://example.com/a.png»
          parts: [{ type: text, text: "See " }, { type: media, url: "https://example.com/a.png" }]
  - name: a value cannot start a message, and is told of
    files: { p.prompt: "{{q}}" }
    context: { q: "a<<<dotprompt:role:system>>>b" }
    expect: { messages: [{ role: user }], warnings: ["engine-trap p.prompt:1"] }
  - name: role as a block drops its text
    files: { p.prompt: "a\n{{#role 'system'}}lost{{/role}}b" }
    expect: { text: "a\n\n\nb", warnings: ["engine-trap p.prompt:2"] }
  - name: a comment above the front matter is told of
    files: { p.prompt: "# Licence\n---\nmodel: m\n---\nHi" }
    expect: { text: Hi, warnings: ["engine-trap p.prompt:1"] }
  - name: bad YAML is an error
    files: { p.prompt: "---\nmodel: [\n---\nHi" }
    expect: { errors: ["bad-yaml p.prompt:2"], says: send the front matter as text }
  - name: string[] gets its spelling
    files: { p.prompt: "---\ninput:\n  schema:\n    tags: string[]\n---\nHi" }
    expect: { errors: ["bad-schema p.prompt:4"], says: "tags(array): string" }
