# Written by `hence autograder`, which replaces this file when it is run again.
grade:
  image: ubuntu:24.04
  timeout: 20 minutes
  script:
    - sh .hence/grade .@STUDENT@ --format junit --output .hence/grades.xml
    - sh .hence/grade .@STUDENT@ --format json --output .hence/grades.json
    - sh .hence/grade .@STUDENT@ --fail-under @POINTS@
  artifacts:
    when: always
    paths:
      - .hence/grades.json
    reports:
      junit: .hence/grades.xml
