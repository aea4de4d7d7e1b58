' What only "xlthermo addin doctor --excel" asks of the Excel that it has started.
Option Explicit
Option Private Module

' For a bug report.
Public Function XlthermoHost() As String
    XlthermoHost = "they run"
    On Error Resume Next
    XlthermoHost = "they run in build " & Application.Build & " on " & Application.OperatingSystem
End Function

' Calculate every formula, whatever value its file had stored.
Public Function XlthermoCalculateAll() As String
    On Error GoTo failed
    Application.CalculateFull
    Exit Function
failed:
    XlthermoCalculateAll = XLTHERMO_FAILURE & Err.Description
End Function

' Show references in R1C1 style or in A1 style, and give whether R1C1 was shown.
Public Function XlthermoShowR1C1(ByVal wanted As Boolean) As Boolean
    On Error Resume Next
    XlthermoShowR1C1 = (Application.ReferenceStyle = xlR1C1)
    If wanted Then Application.ReferenceStyle = xlR1C1 Else Application.ReferenceStyle = xlA1
End Function

Public Function XlthermoCountCharts(ByVal bookName As String, ByVal sheetName As String) As Long
    On Error Resume Next
    XlthermoCountCharts = Workbooks(bookName).Worksheets(sheetName).ChartObjects.Count
End Function

Public Function XlthermoCountLinks(ByVal bookName As String) As Long
    On Error Resume Next
    XlthermoCountLinks = UBound(Workbooks(bookName).LinkSources(xlExcelLinks))
End Function

Public Sub XlthermoDiscard(ByVal bookName As String)
    On Error Resume Next
    Workbooks(bookName).Close False
End Sub

' Do what a button does, but give an error back instead of showing it.
Public Function XlthermoPress(ByVal request As String) As String
    On Error GoTo failed
    XlthermoDispatch request, ActiveWorkbook
    Exit Function
failed:
    XlthermoPress = XLTHERMO_FAILURE & Err.Description
End Function
