ridgelcs_add_python_test(GUI.sessions test_gui DISPLAY)
