description: The live departures that the application puts before a reply. Built in code, from the timetable feed.
samples:
  - label: on-time
    context: { cancelled: 0 }
    output: |-
      Next departures:
      - 14:10 ferry from pier 2, on time
      - 14:35 train from platform 1, on time
  - label: cancellation
    context: { cancelled: 1 }
    output: |-
      Next departures:
      - 14:10 ferry from pier 2, cancelled (high winds)
      - 14:35 train from platform 1, on time
