explore_library = executable(
  'explore_library',
  'explore_library.cpp',
  dependencies: [cli_dep, explorer_dep],
  override_options: ['optimization=0'],
)

configure_file(
  input: 'compiler.json.in',
  output: 'compiler.json',
  configuration: {
    'compiler': '\'' + '\' \''.join(cpp.cmd_array()) + '\'',
    'trace_flags': ' '.join(explorer_map_args),
  },
)

mutants = ['-B', files('mutants.py'), '--build', meson.project_build_root()]
test('every mutant applies', python, args: [mutants, '--check'], suite: 'mutants', timeout: 120)
test(
  'the explorer catches the mutants',
  python,
  args: [mutants, '--ci', '--jobs', '1'],
  depends: explore_library,
  suite: 'mutants',
  priority: 10,
  timeout: 1200,
)
