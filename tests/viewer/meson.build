firefox = find_program('firefox-esr', 'firefox', required: page_tests)
browsers = have_browser ? ['chromium'] : []
browsers += have_browser and firefox.found() ? ['firefox'] : []

viewer_tests = have_npm_packages ? [['command', ''], ['play', '']] : []
foreach browser_name : browsers
  foreach name : ['page', 'puzzle', 'tour']
    viewer_tests += [[name, browser_name]]
  endforeach
endforeach

foreach each : viewer_tests
  test(
    ' '.join(each).strip(),
    node,
    args: files(each[0] + '_test.mjs'),
    env: {'CHMLAB': chmlab.full_path(), 'CHMLAB_BROWSER': each[1]},
    depends: chmlab,
    suite: ['viewer'] + (each[1] == 'firefox' ? ['long'] : []),
    timeout: 600,
  )
endforeach
