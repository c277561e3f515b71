# The JVM peers: a jar, compiled into the binary, and the entrants that run it.
peer_jar = jar(
  'peer',
  'Fixture.java',
  'GrowingFixtures.java',
  'Input.java',
  'Peer.java',
  'SteadyFixtures.java',
  'Team.java',
  java_args: ['--release', '11'],
)
entrant_sources += files('java_process.cpp', 'jvm.cpp')
entrant_sources += custom_target(
  input: peer_jar,
  output: 'peer_jar.cpp',
  command: [embed, '--function', 'jvm_peer_files', '--output', '@OUTPUT@', '@INPUT@'],
)
