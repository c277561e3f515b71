labs_python = find_program('python3')
long_classes = [
  'Starters', 'OtherWays', 'MoreSamples', 'Command', 'Checking', 'Withholding', 'Autograder', 'Greed',
]

# One test for each class, so that they run side by side.
foreach script, classes : {
  'test_course.py': ['Starters', 'WrongAnswers', 'Handouts'],
  'test_released.py': ['Solved', 'OtherWays', 'CarryingOver'],
  'test_audit.py': ['Samples', 'MoreSamples', 'Command'],
  'test_checking.py': ['Checking'],
  'test_folder.py': ['Folders', 'Withholding', 'Kits'],
  'test_autograder.py': ['Autograder', 'Greed'],
}
  foreach name : classes
    test(
      'labs ' + name,
      labs_python,
      args: ['-B', files(script), name],
      env: {'CHMLAB': chmlab.full_path()},
      depends: chmlab,
      suite: ['labs'] + (name in long_classes ? ['long'] : []),
      timeout: 1200,
    )
  endforeach
endforeach
