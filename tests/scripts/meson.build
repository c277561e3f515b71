foreach name : ['run', 'jobs', 'source_checks', 'ci_summary']
  test(name, python, args: ['-B', files('test_@0@.py'.format(name))], suite: 'scripts', timeout: 300)
endforeach
