"""An open workbook as a sheet that Goal Seek and Solver can work on. Studies use it too."""
