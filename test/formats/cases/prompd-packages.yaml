cases:
  - name: a missing version is answered with those that are present, installed ones too
    files:
      app/p.prmd: "---\nname: p\ninherits: '@a/b@2.0.0/m.prmd'\n---"
      vendor/prompd.json: '{ "name": "@a/b", "version": "1.0.0" }'
      "@a/b@1.1.0/m.prmd": "---\nname: m\n---\nParent."
      .prompd/cache/@a/b/1.2.0/m.prmd: "---\nname: m\n---\nParent."
      app/.prompd/cache/@a/b/1.3.0/m.prmd: "---\nname: m\n---\nParent."
      .prompd/cache/@a/other/1.0.0/m.prmd: "---\nname: m\n---\nParent."
    expect:
      { errors: ["missing-package app/p.prmd:3"], says: "has @a/b@1.0.0, @a/b@1.1.0, @a/b@1.2.0, @a/b@1.3.0. Name one" }
  - name: so is a package that is named without a version
    files:
      p.prmd: "---\nname: p\ninherits: '@a/b/m.prmd'\n---"
      vendor/prompd.json: '{ "name": "@a/b", "version": "1.0.0" }'
    expect: { errors: ["missing-package p.prmd:3"], says: "has @a/b@1.0.0." }
  - name: the same name in another scope is offered
    files:
      p.prmd: "---\nname: p\ninherits: '@old/b@1.0.0'\n---"
      vendor/prompd.json: '{ "name": "@new/b", "version": "1.0.0" }'
    expect: { errors: ["missing-package p.prmd:3"], says: "has @new/b@1.0.0." }
  - name: a file that an installed package lacks is no missing package
    files:
      p.prmd: "---\nname: p\ninherits: '@a/b@1.0.0/typo.prmd'\n---"
      .prompd/cache/@a/b/1.0.0/m.prmd: "---\nname: m\n---\nParent."
    expect: { errors: ["missing-file p.prmd:3"] }
