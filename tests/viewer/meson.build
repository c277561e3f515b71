if have_npm_packages
  foreach name : ['command'] + (have_browser ? ['page', 'tour'] : [])
    test(
      name,
      node,
      args: files(name + '_test.mjs'),
      env: {'CHMLAB': chmlab.full_path()},
      depends: chmlab,
      suite: 'viewer',
      timeout: 600,
    )
  endforeach
endif
