# What surrounds the filters: their XML, the batch command, installing, and the manual.
ridgelcs_add_python_test(Plugin.proxies test_proxies)
ridgelcs_add_python_test(Plugin.compatibility test_compatibility)
ridgelcs_add_python_test(Plugin.batch test_batch)
ridgelcs_add_python_test(Plugin.batch_colours test_batch_colours DISPLAY)
ridgelcs_add_python_test(Plugin.batch_files test_batch_files)
ridgelcs_add_python_test(Plugin.batch_groups test_batch_groups)
ridgelcs_add_python_test(Plugin.batch_input test_batch_input)
ridgelcs_add_python_test(Plugin.batch_resume test_batch_resume)
ridgelcs_add_python_test(Plugin.batch_transport test_batch_transport)
ridgelcs_add_python_test(Plugin.export test_export)
ridgelcs_add_python_test(Plugin.install test_install
  ENVIRONMENT "CMAKE=${CMAKE_COMMAND}" "CPACK=${CMAKE_CPACK_COMMAND}")
ridgelcs_add_python_test(Plugin.manual test_manual DISPLAY)
