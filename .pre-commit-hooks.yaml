- id: promptbook
  name: promptbook
  description: Checks that the staged prompts load, and that their snapshots are current.
  entry: git-promptbook hook run
  language: node
  pass_filenames: false
  always_run: true
