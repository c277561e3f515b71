# The JVM writes down what its maps do, and ours replay it. The transcripts are build products, so
# a cross-compiled or instrumented test needs no JVM of its own.
transcript_classes = custom_target(
  input: ['Transcript.java', 'Keys.java'],
  output: ['Transcript.class', 'Keys.class'],
  command: [find_program('javac'), '-d', '@OUTDIR@', '@INPUT@'],
)

transcripts = []
foreach map, sequences : {'hashtable': 100, 'binlocked': 600, 'hashmap8': 100}
  transcripts += custom_target(
    input: transcript_classes,
    output: map + '.txt',
    command: [
      find_program('java'),
      '--add-opens=java.base/java.util=ALL-UNNAMED',
      '--add-opens=java.base/java.util.concurrent=ALL-UNNAMED',
      '-XX:TieredStopAtLevel=1',
      ['-cp', '@OUTDIR@'],
      ['Transcript', map, sequences.to_string(), '@OUTPUT@'],
    ],
  )
endforeach

test(
  'same as a JVM',
  executable(
    'same_as_jvm_test',
    'same_as_jvm_test.cpp',
    'transcript.cpp',
    dependencies: [chm_dep, gtest_dep],
    cpp_args: '-DCHM_UNFORCED',
    override_options: get_option('b_coverage') ? [] : ['optimization=1'],
  ),
  depends: transcripts,
  env: {'CHM_JVM_TRANSCRIPTS': meson.current_build_dir()},
  protocol: 'gtest',
  suite: 'jvm',
  timeout: 300,
)
