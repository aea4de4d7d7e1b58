"""A lecturer's own solved workbook as an assignment.

`settings` say which cells are inputs and answers, and `model` traces the working between them.
`task` gives each variant's `solution`, from which `handouts` are written and returned files are
marked; `landmarks` finds the cells again in those. `proposal` drafts the settings.
"""
