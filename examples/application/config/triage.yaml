triage:
  max_tokens: 20 # One word is enough.
  system_prompt: |
    You are a classifier for the help desk of {shop}.
    Reply with only one word: sales, repairs or returns.
  user_prompt: "Subject: {subject}"
