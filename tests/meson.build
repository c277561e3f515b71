gtest_dep = dependency('gtest_main')
python = find_program('python3')

if get_option('tests').auto() and meson.version().version_compare('<1.7.0')
  message('This Meson builds the tests along with the rest; -Dtests=disabled leaves them out')
endif

# The tests of pages and docs need Node.js and `npm ci`, and most of them a browser.
page_tests = get_option('page_tests')
node = find_program('node', version: '>=18', required: page_tests)
have_npm_packages = node.found() and fs.is_dir(meson.project_source_root() / 'node_modules/marked')
page_tests.require(have_npm_packages, error_message: 'run `npm ci` first')
browser = find_program('chromium', 'chromium-browser', 'google-chrome', required: false)
have_browser = have_npm_packages and (browser.found() or page_tests.enabled())  # or $CHROMIUM
if build_tool and not have_browser
  message('Skipping the tests of pages, for want of Node.js 18, `npm ci` or Chromium')
endif

subdir('suite')
subdir('runtime')
if find_program('javac', required: get_option('jvm').enabled()).found()
  subdir('jvm')
endif
subdir('install')
subdir('scripts')
if build_tool
  subdir('base')
  subdir('cli')
  subdir('explorer')
  subdir('mutants')
  subdir('simulate')
  subdir('viewer')
  subdir('labs')
  subdir('docs')
endif
